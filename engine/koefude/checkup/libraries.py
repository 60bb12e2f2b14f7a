"""Checks of what is installed."""

import importlib.util
import platform

import koefude
from koefude.checkup.findings import Finding
from koefude.checkup.storage import quiet_settings
from koefude.errors import KoefudeError
from koefude.messages import Message
from koefude.storage.saving import can_write

# These have no check of their own.
_PACKAGES = ("numpy", "soxr", "platformdirs", "PIL.Image", "selectolax.lexbor", "rich")


def check_packages() -> Finding:
    for name in _PACKAGES:
        importlib.import_module(name)
    system = f"{platform.system()} {platform.machine()}"
    return Finding(
        "ok",
        Message(
            "Koefude {version} on Python {python}, {system}",
            version=koefude.__version__,
            python=platform.python_version(),
            system=system,
        ),
    )


def check_libsndfile() -> Finding:
    try:
        import soundfile
    except OSError as error:
        raise KoefudeError(
            Message(
                "Audio files need the libsndfile library. Install it (on Debian and Ubuntu: apt install libsndfile1)."
            )
        ) from error
    return Finding("ok", Message("version {version}", version=soundfile.__libsndfile_version__))


def check_portaudio() -> Finding:
    from koefude.audio.portaudio import portaudio

    with portaudio() as sounddevice:
        return Finding("ok", sounddevice.get_portaudio_version()[1].split(",")[0])


def check_kernels() -> Finding:
    import numba

    from koefude.compiling import kernel_folder

    numba.njit(lambda number: number + 1)(1)  # some systems forbid running code that was just made
    folder = kernel_folder()
    if not can_write(folder):
        cure = Message("Check its permissions, or name another folder in NUMBA_CACHE_DIR.")
        return Finding(
            "warning",
            Message("Can't write to {folder}, so every start compiles them again. {cure}", folder=folder, cure=cure),
        )
    if not any(folder.rglob("*.nbi")):
        return Finding("ok", Message("none in {folder} yet, so the first start will be slow", folder=folder))
    return Finding("ok", Message("kept in {folder}", folder=folder))


def check_dictionary() -> Finding:
    from koefude.language.dictionary import Dictionary

    return Finding("ok", Message("{count:,} entries", count=len(Dictionary().tokens)))


def check_language_model() -> Finding:
    from koefude.language.model import file

    try:
        model = file.LanguageModel(file.BUNDLED)
    except KoefudeError as error:
        return Finding("warning", str(error))
    return Finding("ok", Message("{count:,} entries", count=len(model.words.symbols) + len(model.characters.symbols)))


def check_whisper() -> Finding:
    if not (model := quiet_settings().whisper):
        is_installed = importlib.util.find_spec("ctranslate2") is not None
        return Finding(
            "ok", Message("installed, and switched off") if is_installed else Message("not installed, and not needed")
        )
    from koefude.whisper.failures import require_extra
    from koefude.whisper.models import is_ready

    require_extra()
    if not is_ready(model):
        return Finding(
            "warning",
            Message("The model {model} is not on this computer. Choose it again in the settings.", model=model),
        )
    return Finding("ok", Message("the model {model} is ready", model=model))
