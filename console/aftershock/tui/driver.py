"""Textual's terminal driver, made frugal."""

from textual.drivers.linux_driver import LinuxDriver

from aftershock.tui.lean import Mirror

# Queries and modes that the console has no use for, and that an old terminal may print.
_NEEDLESS = ("\x1b[?2026$p", "\x1b[?2048$p", "\x1b[?1004h", "\x1b[<u")


class LeanDriver(LinuxDriver):
    mirror: Mirror

    def start_application_mode(self) -> None:
        self.mirror = Mirror()
        self.mirror.reset(*self._get_terminal_size())
        super().start_application_mode()  # type: ignore[no-untyped-call]

    def write(self, data: str) -> None:
        if data not in _NEEDLESS and (lean := self.mirror.filter(data)):
            super().write(lean)

    def stop_application_mode(self) -> None:
        super().write("\x1b[m\x1b[H\x1b[2J")  # a VT100 has no second screen to go back to
        super().stop_application_mode()
