"""A webhook, signed as the Standard Webhooks specification requires."""

import base64
import hmac
import time

from windstream.alerts.channels.http import HttpSender
from windstream.model.serialise import Json, to_json
from windstream.settings.channels import WebhookSettings, signing_key


class Webhook(HttpSender):
    def __init__(self, settings: WebhookSettings) -> None:
        super().__init__(settings)
        self._url = settings.url
        self._key = signing_key(settings.secret) if settings.secret else None

    async def send(self, message: Json) -> None:
        payload = {"type": f"alert.{message['change']}", "timestamp": message["updated_at"], "data": message}
        body = to_json(payload).encode()
        headers = {"webhook-id": message["message_id"], "webhook-timestamp": str(int(time.time()))}
        if self._key is not None:
            signed = f"{headers['webhook-id']}.{headers['webhook-timestamp']}.".encode() + body
            signature = base64.b64encode(hmac.digest(self._key, signed, "sha256"))
            headers["webhook-signature"] = f"v1,{signature.decode()}"
        await self.post(self._url.get_secret_value(), body, headers)
