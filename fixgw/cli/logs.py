"""The log: one line an event, on standard error, whatever a client puts in its messages."""

import logging
import sys
from enum import StrEnum


class LogFormat(StrEnum):
    CONSOLE = "console"
    JSON = "json"


class LogLevel(StrEnum):
    DEBUG = "debug"
    INFO = "info"
    WARNING = "warning"
    ERROR = "error"


def configure_logging(log_format: LogFormat, level: LogLevel) -> None:
    import structlog
    from structlog.typing import EventDict, Processor

    def fold_traceback(logger: object, method: str, event: EventDict) -> EventDict:
        # ConsoleRenderer prints the key "exception" unescaped, and its text may quote a client.
        if "exception" in event:
            event["traceback"] = event.pop("exception")
        return event

    class Forward(logging.Handler):
        """Brings what uvicorn and asyncio have to say into the same log."""

        def emit(self, record: logging.LogRecord) -> None:
            write = structlog.get_logger().error if record.levelno >= logging.ERROR else structlog.get_logger().warning
            write("library_message", source=record.name, text=record.getMessage(), exc_info=record.exc_info)

    renderer: Processor
    if log_format is LogFormat.JSON:
        renderer = structlog.processors.JSONRenderer()
    else:
        # repr() escapes line breaks and terminal controls. On Windows, colour would need another package.
        colors = sys.stderr.isatty() and sys.platform != "win32"
        renderer = structlog.dev.ConsoleRenderer(colors=colors, repr_native_str=True, sort_keys=False)
    structlog.configure(
        processors=[
            structlog.processors.add_log_level,
            structlog.processors.TimeStamper(fmt="iso", utc=True),
            structlog.processors.format_exc_info,
            fold_traceback,
            renderer,
        ],
        wrapper_class=structlog.make_filtering_bound_logger(logging.getLevelNamesMapping()[level.name]),
        logger_factory=structlog.WriteLoggerFactory(sys.stderr),
        cache_logger_on_first_use=True,
    )
    logging.basicConfig(handlers=[Forward()], level=logging.WARNING, force=True)
