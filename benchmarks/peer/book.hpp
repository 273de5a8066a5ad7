// A price-time book for limit orders. It knows no FIX.
#pragma once

#include <algorithm>
#include <cstdint>
#include <list>
#include <map>
#include <string>

struct Order {
  std::string id, clOrdId, symbol;
  bool buys = false;
  std::int64_t cents = 0, quantity = 0, filled = 0, filledCents = 0;
  bool cancelled = false;
  std::list<Order*>::iterator place;

  std::int64_t leaves() const { return cancelled ? 0 : quantity - filled; }
};

class Book {
 public:
  // Trades what it can, calling onTrade(resting, quantity) after each execution, and rests what is left.
  template <typename OnTrade>
  void enter(Order& order, OnTrade onTrade) {
    Side& contra = side(!order.buys);
    while (order.leaves() && !contra.empty() && contra.begin()->first <= -rank(order)) {
      Order& resting = *contra.begin()->second.front();
      const std::int64_t quantity = std::min(order.leaves(), resting.leaves());
      for (Order* party : {&order, &resting}) {
        party->filled += quantity;
        party->filledCents += quantity * resting.cents;
      }
      if (!resting.leaves()) remove(resting);
      onTrade(resting, quantity);
    }
    if (order.leaves()) {
      auto& queue = side(order.buys)[rank(order)];
      order.place = queue.insert(queue.end(), &order);
    }
  }

  void remove(Order& order) {
    Side& levels = side(order.buys);
    const auto level = levels.find(rank(order));
    level->second.erase(order.place);
    if (level->second.empty()) levels.erase(level);
  }

 private:
  using Side = std::map<std::int64_t, std::list<Order*>>;

  // Bids are negated, so that the best price comes first on both sides.
  static std::int64_t rank(const Order& order) { return order.buys ? -order.cents : order.cents; }
  Side& side(bool buys) { return buys ? bids_ : offers_; }

  Side bids_, offers_;
};
