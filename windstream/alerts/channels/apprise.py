"""Slack, Telegram, e-mail and the rest, through Apprise."""

import asyncio
import re
import threading
from concurrent.futures import Future

import apprise

from windstream.alerts.channels.sender import DeliveryError, Sender
from windstream.alerts.messages import text_of
from windstream.model.errors import WindstreamError
from windstream.model.serialise import Json
from windstream.settings.channels import AppriseSettings

_TYPES = {
    "info": apprise.NotifyType.INFO,
    "warning": apprise.NotifyType.WARNING,
    "severe": apprise.NotifyType.FAILURE,
}
# Chat services interpret tags, mentions, links and code even in plain text. These lookalikes are inert.
_LOOKALIKES = str.maketrans({"<": "‹", ">": "›", "@": "＠", "`": "ˋ", "*": "∗"})


class Apprise(Sender):
    def __init__(self, settings: AppriseSettings) -> None:
        super().__init__(settings.timeout_s)
        asset = apprise.AppriseAsset(app_id="windstream", app_desc="windstream", async_mode=False)
        self._destination = apprise.Apprise(asset=asset)
        if not self._destination.add(settings.url.get_secret_value()):
            raise WindstreamError("Apprise does not know this kind of url, or a part of it is missing")
        self._lock = threading.Lock()  # Apprise's plugins keep state, such as their rate limits

    async def send(self, message: Json) -> None:
        sent: Future[bool] = Future()
        # A daemon thread, so that a hanging service blocks neither the thread pool nor shutdown.
        threading.Thread(target=self._notify, args=(message, sent), daemon=True).start()
        if not await asyncio.wrap_future(sent):
            raise DeliveryError("Apprise could not deliver: `apprise -vv -b test URL` says why")

    def _notify(self, message: Json, sent: Future[bool]) -> None:
        text, _, link = text_of(message).rpartition("\n")
        is_firing = message["state"] == "firing"
        with self._lock:
            if not sent.set_running_or_notify_cancel():
                return
            try:
                result = self._destination.notify(
                    title=_inert(message["title"]),
                    body=f"{_inert(text)}\n{link}",
                    notify_type=_TYPES[message["severity"]] if is_firing else apprise.NotifyType.SUCCESS,
                    body_format=apprise.NotifyFormat.TEXT,
                )
            except Exception as error:
                sent.set_exception(error)
            else:
                sent.set_result(bool(result))


def _inert(text: str) -> str:
    return re.sub(r"(?<=\])(?=\()", " ", text.translate(_LOOKALIKES))
