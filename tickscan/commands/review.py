"""`review`: the web application."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from tickscan.terminal import StudyFolder, open_study, say, warn

Port = Annotated[
    int | None,
    typer.Option(metavar="N", min=0, max=65535, help="8765 if it is free, unless given. 0 takes any."),
]
NoBrowser = Annotated[bool, typer.Option("--no-browser", help="Do not open the browser.")]


def show(address: str, advice: str, no_browser: bool) -> None:
    import threading
    import webbrowser

    say(address)
    say(f"Tickscan is running. {advice}", err=True)
    if not no_browser:
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()


def review(
    folder: StudyFolder,
    port: Port = None,
    host: Annotated[
        str, typer.Option("--host", metavar="H", help="The address to listen on. Any other needs an account.")
    ] = "127.0.0.1",
    no_browser: NoBrowser = False,
    name: Annotated[
        list[str] | None,
        typer.Option("--name", metavar="NAME", help="A name by which other computers reach this one."),
    ] = None,
    tls_cert: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Serve HTTPS with this certificate (PEM).")
    ] = None,
    tls_key: Annotated[Path | None, typer.Option(metavar="FILE", help="The certificate's key (PEM).")] = None,
) -> None:
    """Serve the web application, and print its address."""
    from review_ui.door import is_loopback
    from review_ui.server import Server
    from study.intake.workers import usual_jobs

    with open_study(folder) as study:
        server = Server(
            study,
            host=host,
            port=port,
            names=name or (),
            certificate=tls_cert,
            key=tls_key,
            jobs=usual_jobs(),
        )
        show(server.address, "Keep this window open, and press Ctrl+C to stop.", no_browser)
        if not (is_loopback(host.strip("[]")) or tls_cert):
            warn("Passwords and patients' data cross the network unencrypted. Give --tls-cert and --tls-key.")
        with suppress(KeyboardInterrupt):
            server.run()
