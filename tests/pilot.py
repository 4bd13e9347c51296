"""Drive the console by Textual's Pilot."""

import asyncio

from aftershock.tui import theme
from aftershock.tui.app import ConsoleApp
from aftershock.tui.session import Session


class Operator:
    def __init__(self, app, pilot):
        self.app, self.pilot = app, pilot

    async def press(self, *keys):
        """The screen once the console has nothing left to do."""
        await self.pilot.press(*keys)
        async with asyncio.timeout(120):
            while self.app.controller.job:
                await asyncio.sleep(0.01)
        await self.pilot.pause()
        screen = "\n".join(self.app.canvas.text())
        assert "Internal error" not in screen
        return screen

    async def fill(self, label, typed):
        """Open the form and type in one field."""
        screen = await self.press("e")
        for _ in range(30):
            if f"> {label}" in screen:
                return await self.press("ctrl+u", *typed)
            screen = await self.press("down")
        raise AssertionError(f"no field {label}")

    async def notice_change(self):
        for _ in range(2):
            self.app.controller.poll()
            await self.press()
        return await self.press()


def console(files, size=(80, 24), ascii=False, **given):
    """Run the decorated script in a console at once."""

    def run(script):
        async def main():
            app = ConsoleApp(Session([str(file) for file in files], {}, given), theme.load("dark"), ascii)
            async with app.run_test(size=size) as pilot:
                operator = Operator(app, pilot)
                try:
                    await script(operator)
                finally:
                    app.controller.stop(on_purpose=app.controller.session.work.closed)

        asyncio.run(main())

    return run
