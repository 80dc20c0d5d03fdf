"""A request for each route and callback that the app has, naming one study wherever it can.

They are worked out from the app, not from rights.py, so a new one is walked without being listed.
"""

import inspect
import json
import re

from gapminer.web import access, rights

TABLE = "l1,l2,policy,throughput,cost\n3,40,lru,5,6\n"
_FITTING = {
    **{"part": "rows", "format": "csv", "subject": "row:1", "question": "levels", "ids": [1]},
    **{"row": 1, "seen": 1, "days": 1, "archived": True, "listed": True, "key": "a" * 16},
    **{"pin": None, "decision": None, "page": "data", "query": "", "role": "viewer"},
    **{"kind": "noise", "values": {"cost": "1"}},
}


def callbacks(app):
    app.server.test_client().get("/health")  # Dash completes its map at the first request.
    named = {output: access.callback_name(entry) for output, entry in app.callback_map.items()}
    return {output: name for output, name in named.items() if name}


def route_rights(app):
    """What the gate finds for each route that has a right."""
    views = {access.route_name(each, "/"): view for each, view in app.server.view_functions.items()}
    return {name: right for name, view in views.items() if (right := rights.of_route(name, view))}


def page_store(uid, name="any"):
    return {"study": uid, "name": name, "page": "discover", "visit": "v"}


def call(app, name, values, changed=None):
    """The body that a page would send. `values` are by the id of a component."""
    (output,) = [output for output, each in callbacks(app).items() if each == name]
    entry = app.callback_map[output]

    def filled(declared):
        if declared["id"].startswith("{"):
            return []
        return {**declared, "value": values.get(declared["id"])}

    outputs = entry["output"]
    if isinstance(outputs, list):
        outputs = [each.to_dict() for each in outputs]
    else:
        outputs = outputs.to_dict()
    first = entry["inputs"][0]
    return {
        "output": output,
        "outputs": outputs,
        "inputs": [filled(each) for each in entry["inputs"]],
        "state": [filled(each) for each in entry["state"]],
        "changedPropIds": [changed or f"{first['id']}.{first['property']}"],
    }


def _callback_requests(app, name, uid):
    for callback in callbacks(app).values():
        declared = call(app, callback, {})
        ids = [each["id"] for each in (*declared["inputs"], *declared["state"]) if each]
        paths = ["/", "/people", f"/studies/{name}", f"/studies/{name}/nothing"]
        paths += [f"/studies/{name}/{page}" for page in ("data", "review", "members")]
        for path in paths if "location" in ids else [""]:
            for other in (name, uid):
                values = dict.fromkeys(ids, other) | {"rebuild": None, "location": path}
                body = call(app, callback, values | {"page": page_store(uid, name)})
                yield callback, {"path": rights.DISPATCH, "method": "POST", "json": body}


def _route_requests(app, name, uid):
    for rule in app.server.url_map.iter_rules():
        route = access.route_name(rule.endpoint, "/")
        view = inspect.signature(app.server.view_functions[rule.endpoint])
        for other in (name, uid):
            values = _FITTING | {"study": uid, "uid": uid}
            # A user's name is no place for a study's, and adding one is slow.
            values |= {"password": ""} if route.startswith("actions.") else {}
            path = re.sub(
                r"<(?:\w+:)?(\w+)>", lambda m, v=values, o=other: str(v.get(m[1], o)), rule.rule
            )
            fields = {each: values.get(each, other) for each in view.parameters}
            body = {each: value for each, value in fields.items() if each not in rule.arguments}
            for method in sorted(rule.methods):
                data = TABLE if route.startswith("files.") else json.dumps(body)
                request = {"path": path, "method": method, "query_string": {"study": other}}
                yield route, request | {"data": data, "content_type": "application/json"}


def walk(app, client, name, uid):
    """What each request is answered, without what differs between any two answers."""
    requests = [*_callback_requests(app, name, uid), *_route_requests(app, name, uid)]
    answers = []
    for asked, request in sorted(requests, key=lambda each: each[0] == "actions.sign_out"):
        response = client.open(**request, buffered=True)
        text = re.sub(r'"end_id": ?"[^"]*"', "", response.get_data().decode(errors="replace"))
        headers = {k: v for k, v in response.headers if k not in ("Date", "Allow", "Set-Cookie")}
        answers.append((asked, (response.status_code, headers, text)))
    return answers
