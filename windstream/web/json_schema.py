"""The JSON Schema of a reply model or a body, in the form that openapi.json has."""

from typing import Any

from pydantic import TypeAdapter
from pydantic.json_schema import GenerateJsonSchema

from windstream.model.parameters import with_standard_limits
from windstream.model.replies import TIME_SCHEMA
from windstream.model.serialise import Json


class _Generator(GenerateJsonSchema):
    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def datetime_schema(self, schema: Any) -> Json:
        return dict(TIME_SCHEMA)


def schema_of(model: Any, components: Json) -> Json:
    """Each reply model in it is added to `components`, under its class's name less a final `Json`."""
    schema = with_standard_limits(TypeAdapter(model).json_schema(schema_generator=_Generator))
    definitions = schema.pop("$defs", {})

    def resolved(node: Any) -> Any:
        if isinstance(node, list):
            return [resolved(item) for item in node]
        if not isinstance(node, dict):
            return node
        copy = {key: resolved(value) for key, value in node.items() if key != "$ref"}
        if "$ref" in node:
            return resolved(definitions[node["$ref"].rpartition("/")[2]]) | copy
        if not isinstance(copy.get("title"), str):
            return copy
        name = copy.pop("title").removesuffix("Json")
        if "properties" not in copy or name.startswith(("_", "Items", "Page")):
            return copy
        if components.setdefault(name, {"title": name} | copy) != {"title": name} | copy:
            raise ValueError(f"two reply models are named {name}")
        return {"$ref": f"#/components/schemas/{name}"}

    whole: Json = resolved(schema)
    return whole
