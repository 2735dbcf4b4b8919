"""Controls that the page uses more than once."""

from collections.abc import Awaitable, Callable

from nicegui import events, ui

from ltfit.files import MAX_FILE_BYTES

OnText = Callable[[str], Awaitable[None] | None]


class Quiet:
    """While the page fills in its own controls, their change events are not the user's."""

    def __init__(self) -> None:
        self.active = False

    def __enter__(self) -> None:
        self.active = True

    def __exit__(self, *_: object) -> None:
        self.active = False

    def relay(self, handler: OnText) -> Callable[[events.ValueChangeEventArguments], object]:  # type: ignore[type-arg]
        return lambda event: (
            None
            if self.active
            else handler("" if event.value is None else str(event.value).strip())
        )


def pair() -> ui.row:
    return ui.row(wrap=False).classes("pair w-full gap-2")


def heading(text: str) -> ui.label:
    return ui.label(text).classes("heading")


def field(label: str, example: str, on_change: Callable[..., object]) -> ui.input:
    control = ui.input(label, placeholder=example, on_change=on_change)
    return control.props("dense outlined stack-label debounce=350 spellcheck=false")


def choice(label: str, options: list[str], on_change: Callable[..., object]) -> ui.select:
    return ui.select(options, label=label, on_change=on_change).props(
        "dense outlined options-dense"
    )


def button(label: str, icon: str, on_click: Callable[..., object] | None = None) -> ui.button:
    return ui.button(label, icon=icon, on_click=on_click).props(
        "flat dense no-caps padding='2px 8px'"
    )


def file_button(
    label: str, on_file: Callable[[bytes, str], Awaitable[None]], on_too_large: Callable[[], None]
) -> ui.upload:
    """A button that asks for a file and hands over its bytes and name."""

    async def received(event: events.UploadEventArguments) -> None:
        upload.reset()
        await on_file(await event.file.read(), event.file.name)

    upload = ui.upload(
        auto_upload=True, max_file_size=MAX_FILE_BYTES, on_upload=received, on_rejected=on_too_large
    )
    pick = f"() => getElement({upload.id}).$refs.qRef.pickFiles()"
    button(label, "folder_open").on("click", js_handler=pick)
    return upload.style("display: none")


class Parameter:
    """A slider, a field and a lock. Moving it locks it; unlocked, it follows the fit."""

    def __init__(self, label: str, quiet: Quiet, on_change: OnText) -> None:
        self._locked, self._value = False, 0.0
        with ui.row(wrap=False).classes("w-full items-center gap-3"):
            self.field = field(label, "", quiet.relay(on_change)).classes("w-24")
            moved = quiet.relay(lambda text: on_change(f"{float(text):.5g}"))
            self.slider = ui.slider(min=0, max=1, step=0.001, value=0, on_change=moved).classes(
                "flex-1"
            )
            self.slider.props(f'aria-label="{label} slider"')
            self.lock = button(
                "", "lock_open", lambda: on_change("" if self._locked else f"{self._value:.5g}")
            )
            self.lock.props(f'aria-label="Lock {label}"')

    def show(self, fixed: str, value: float | None, reach: float) -> None:
        """`fixed` is the setting, and `value` the fit's. The slider ends at `reach` or beyond."""
        self._locked = bool(fixed)
        self.lock.props(
            f"icon={'lock' if fixed else 'lock_open'} color={'primary' if fixed else 'grey-6'}"
        )
        if value is None:
            return
        self._value = value
        self.field.value = fixed or f"{value:.5g}"
        top = float(f"{max(reach, value):.2g}")
        if not fixed or value > self.slider.props["max"]:
            self.slider.props.update(max=max(top, value), step=float(f"{top / 500:.0e}"))
        if not (fixed and abs(self.slider.value - value) < self.slider.props["step"]):
            self.slider.value = value
