"""Facts about the HTTP API, from openapi.json. Equal schemas give the same facts, however they are spelled."""


def route_facts(document):
    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            route = f"route {method.upper()} {path}"
            yield from (f"{route}: {fact}" for fact in _operation_facts(operation, document))
            yield from _body_facts(route, operation, document)


def _operation_facts(operation, document):
    yield "exists"
    for parameter in operation.get("parameters", ()):
        parameter = _resolved(parameter, document)
        name = f"{parameter['in']} parameter {parameter['name']}"
        yield name
        if parameter.get("required"):
            yield f"requires {name}"
        for _, schema, _ in _walk(parameter["schema"], document):
            yield from (f"{name} accepts {choice}" for choice in _choices(schema))
    for status, response in operation["responses"].items():
        for media_type, content in _resolved(response, document).get("content", {}).items():
            yield f"reply {status} {media_type}"
            for path, schema, _ in _walk(content.get("schema", {}), document):
                if path and not path.endswith(".*"):  # a map with any keys promises no field
                    yield from (f"reply {status} {path} is {kind}" for kind in _types(schema))


def _body_facts(route, operation, document):
    for media_type, content in operation.get("requestBody", {}).get("content", {}).items():
        for path, schema, is_demanded in _walk(content.get("schema", {}), document):
            subject = f"{route} body {media_type} {path}".rstrip()
            if not path.endswith(".*"):
                yield f"{subject}: exists"
            yield from (f"{subject}: accepts {choice}" for choice in _choices(schema))
            if is_demanded:
                yield from (f"{subject}: requires {name}" for name in schema.get("required", ()))


def _walk(schema, document, path="", within=(), is_demanded=True):
    """Each schema inside this one, with its path, and whether a value must fit it or may fit another."""
    if not isinstance(schema, dict) or schema.get("$ref") in within:
        return
    if "$ref" in schema:
        within = (*within, schema["$ref"])
        schema = _resolved(schema, document)
    yield path, schema, is_demanded
    alternatives = [
        each for each in schema.get("anyOf", []) + schema.get("oneOf", []) if each != {"type": "null"}
    ]
    for alternative in alternatives:
        yield from _walk(alternative, document, path, within, is_demanded and len(alternatives) == 1)
    parts = [(path, part) for part in schema.get("allOf", ())]
    parts += [(f"{path}.{name}", field) for name, field in schema.get("properties", {}).items()]
    parts += [(f"{path}[]", item) for item in (schema.get("items"), *schema.get("prefixItems", ()))]
    parts += [(f"{path}.*", schema.get("additionalProperties"))]
    for inner_path, part in parts:
        yield from _walk(part, document, inner_path, within, is_demanded)


def _resolved(node, document):
    if "$ref" not in node:
        return node
    target = document
    for key in node["$ref"].removeprefix("#/").split("/"):
        target = target[key]
    return _resolved(target, document) | {key: value for key, value in node.items() if key != "$ref"}


def _choices(schema):
    listed = [schema["const"]] if "const" in schema else schema.get("enum", ())
    return [choice for choice in listed if choice is not None]


def _types(schema):
    stated = schema.get("type", [])
    kinds = {stated} if isinstance(stated, str) else set(stated)
    kinds |= {"string" for choice in _choices(schema) if isinstance(choice, str)}
    return {"number" if kind == "integer" else kind for kind in kinds} - {
        "null"
    }  # JSON has one kind of number
