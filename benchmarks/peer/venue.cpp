// A minimal venue on QuickFIX C++ for one FIX session: limit orders and cancels, FileStore on, no log.
// QuickFIX 1.15 has no setting for the listening address, so it listens on every interface while it runs.

#include <quickfix/Application.h>
#include <quickfix/FileStore.h>
#include <quickfix/Session.h>
#include <quickfix/SessionSettings.h>
#include <quickfix/ThreadedSocketAcceptor.h>
#include <unistd.h>

#include <cmath>
#include <iostream>
#include <unordered_map>

#include "book.hpp"

namespace tag = FIX::FIELD;

class Venue : public FIX::NullApplication {
  void onLogon(const FIX::SessionID& id) override { session_ = FIX::Session::lookupSession(id); }

  void fromApp(const FIX::Message& message, const FIX::SessionID&) throw(
      FIX::FieldNotFound, FIX::IncorrectDataFormat, FIX::IncorrectTagValue, FIX::UnsupportedMessageType) override {
    const std::string& type = message.getHeader().getField(tag::MsgType);
    if (type == "D") return enter(message);
    if (type == "F") return cancel(message);
    throw FIX::UnsupportedMessageType();
  }

  void enter(const FIX::Message& message) {
    Order terms;
    terms.id = std::to_string(orders_.size() + 1);
    terms.clOrdId = message.getField(tag::ClOrdID);
    terms.symbol = message.getField(tag::Symbol);
    terms.buys = message.getField(tag::Side) == "1";
    terms.cents = std::llround(100 * FIX::DoubleConvertor::convert(message.getField(tag::Price)));
    terms.quantity = std::llround(FIX::DoubleConvertor::convert(message.getField(tag::OrderQty)));
    if (message.getField(tag::OrdType) != "2") throw FIX::IncorrectTagValue(tag::OrdType);
    if (terms.cents <= 0) throw FIX::IncorrectTagValue(tag::Price);
    if (terms.quantity <= 0) throw FIX::IncorrectTagValue(tag::OrderQty);
    const auto entry = orders_.emplace(message.getField(tag::ClOrdID), std::move(terms));
    if (!entry.second) throw FIX::IncorrectTagValue(tag::ClOrdID);

    Order& order = entry.first->second;
    send(report(order, FIX::ExecType_NEW));
    books_[order.symbol].enter(order, [&](const Order& resting, std::int64_t quantity) {
      for (const Order* party : {&resting, static_cast<const Order*>(&order)}) {
        FIX::Message fill = report(*party, FIX::ExecType_TRADE);
        fill.setField(FIX::LastPx(resting.cents / 100.0));
        fill.setField(tag::LastQty, std::to_string(quantity));
        fill.setField(tag::LastLiquidityInd, party == &resting ? "1" : "2");
        send(std::move(fill));
      }
    });
  }

  void cancel(const FIX::Message& message) {
    const auto entry = orders_.find(message.getField(tag::OrigClOrdID));
    if (entry == orders_.end() || !entry->second.leaves()) throw FIX::IncorrectTagValue(tag::OrigClOrdID);
    Order& order = entry->second;
    books_[order.symbol].remove(order);
    order.cancelled = true;
    order.clOrdId = message.getField(tag::ClOrdID);
    FIX::Message cancelled = report(order, FIX::ExecType_CANCELED);
    cancelled.setField(tag::OrigClOrdID, entry->first);
    send(std::move(cancelled));
  }

  // Fields are set in tag order, which is the cheapest for QuickFIX's sorted field list.
  FIX::Message report(const Order& order, char execType) {
    FIX::Message message;
    message.getHeader().setField(tag::MsgType, "8");
    message.setField(FIX::AvgPx(order.filled ? order.filledCents / 100.0 / order.filled : 0));
    message.setField(tag::ClOrdID, order.clOrdId);
    message.setField(tag::CumQty, std::to_string(order.filled));
    message.setField(tag::ExecID, std::to_string(++executions_));
    message.setField(tag::OrderID, order.id);
    message.setField(tag::OrderQty, std::to_string(order.quantity));
    message.setField(tag::OrdStatus, order.cancelled ? "4" : !order.leaves() ? "2" : order.filled ? "1" : "0");
    message.setField(tag::OrdType, "2");
    message.setField(FIX::Price(order.cents / 100.0));
    message.setField(tag::Side, order.buys ? "1" : "2");
    message.setField(tag::Symbol, order.symbol);
    message.setField(FIX::TransactTime(FIX::UtcTimeStamp(), 3));
    message.setField(FIX::ExecType(execType));
    message.setField(tag::LeavesQty, std::to_string(order.leaves()));
    return message;
  }

  void send(FIX::Message&& message) { session_->send(message); }

  FIX::Session* session_ = nullptr;
  std::unordered_map<std::string, Order> orders_;
  std::unordered_map<std::string, Book> books_;
  std::int64_t executions_ = 0;
};

int main(int argc, char** argv) try {
  if (argc != 2) throw std::invalid_argument("usage: quickfix-venue SETTINGS");
  const FIX::SessionSettings settings{std::string(argv[1])};
  Venue venue;
  FIX::FileStoreFactory store(settings);
  // Of the two acceptors that QuickFIX has, this one is the faster on both throughput and round trip.
  FIX::ThreadedSocketAcceptor acceptor(venue, store, settings);
  acceptor.start();
  std::cout << "ready fix=127.0.0.1:" << settings.get().getString("SocketAcceptPort") << std::endl;
  for (;;) pause();
} catch (const std::exception& error) {
  std::cerr << error.what() << std::endl;
  return 2;
}
