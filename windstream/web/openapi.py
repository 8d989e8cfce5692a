"""openapi.json, from the routes themselves."""

import inspect
from collections.abc import Sequence
from importlib.metadata import version
from typing import Any

from windstream.model.parameters import Parameter
from windstream.model.serialise import Json
from windstream.web.json_schema import schema_of
from windstream.web.replies import Error
from windstream.web.routing import Access, CsvDownload, Route

_SECURITY: dict[Access, list[Json]] = {
    Access.PUBLIC: [],
    Access.READ: [{}, {"token": []}],
    Access.WRITE: [{"token": []}],
}


def document(routes: Sequence[Route]) -> Json:
    components: Json = {}
    paths: dict[str, Json] = {}
    for route in routes:
        paths.setdefault(route.path, {})[route.method.lower()] = _operation(route, components)
    return {
        "openapi": "3.1.0",
        "info": {
            "title": "windstream",
            "version": version("windstream"),
            "description": "Times are UTC and speeds m/s. Missing is null. Later versions may add fields.",
        },
        "paths": paths,
        "components": {
            "schemas": dict(sorted(components.items())),
            "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
        },
    }


def _operation(route: Route, components: Json) -> Json:
    def content(model: Any, media_type: str = "application/json") -> Json:
        return {media_type: {"schema": schema_of(model, components)}}

    summary, _, details = (inspect.getdoc(route.function) or "").partition("\n\n")
    reply = route.reply or route.signature.return_annotation
    success = content(str, "text/csv") if reply is CsvDownload else content(reply, route.media_type)
    operation = {
        "operationId": route.function.__name__,
        "summary": summary,
        "description": details,
        "tags": [route.function.__module__.rpartition(".")[2]],
        "security": _SECURITY[route.access],
        "parameters": [
            _parameter(each, name, route.path) for each in route.parameters for name in each.spellings
        ],
        "responses": {
            str(route.status): {"description": "Success.", "content": success},
            **{
                str(status): {"description": "Failure.", "content": content(model)}
                for status, model in [*route.other_replies.items(), ("default", Error)]
            },
        },
    }
    if accepts := {"application/json": route.body} if route.body else route.accepts:
        bodies = {kind: {"schema": schema_of(model, components)} for kind, model in accepts.items()}
        operation["requestBody"] = {"required": True, "content": bodies}
    return operation


def _parameter(parameter: Parameter, name: str, path: str) -> Json:
    usual = name == parameter.name
    return {
        "name": name,
        "in": "path" if f"{{{name}}}" in path else "query",
        "required": usual and parameter.declared.is_required(),
        "description": parameter.declared.description if usual else f"Another name for `{parameter.name}`.",
        "explode": False,
        "schema": parameter.schema
        | ({"default": parameter.default} if usual and parameter.default is not None else {}),
    }
