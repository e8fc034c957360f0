"""The demo's last part: a small labeling project."""

from cli.demo.client import Client
from cli.demo.narration import heading, say
from domain.money.money import dollars

_FORM = {
    "title": "How does this customer feel?",
    "guidelines": "Judge the **customer's** mood, not the product.",
    "show": [{"type": "text", "from": "review"}],
    "ask": [{"name": "mood", "type": "choice", "options": ["pleased", "annoyed"]}],
    "pay_micros": 20_000,
    "overlap": 3,
}
# What the demo's three people will say of each.
_MOODS = {
    "It boils in a minute. Lovely.": ("pleased", "pleased", "pleased"),
    "The lid fell off on day two.": ("annoyed", "annoyed", "annoyed"),
    "Well, it is certainly a kettle.": ("annoyed", "pleased", "annoyed"),
}


def label_reviews(api: Client, buyer_key: str) -> None:
    heading("The agent brings three texts of its own, and asks three people about each")
    project_id = api.call("POST /v1/projects", buyer_key, json=_FORM)["id"]
    path, items = f"/v1/projects/{project_id}", [{"data": {"review": text}} for text in _MOODS]
    api.call(f"POST {path}/items", buyer_key, json={"items": items})
    project = api.call(f"POST {path}/start", buyer_key)
    say(f'"{project["title"]}" can cost at most {dollars(project["max_cost_micros"])}')

    for person in range(3):
        key = api.call("POST /sandbox/contributors", json={})["api_key"]
        page = api.call(f"POST /work{path}/pages", key, json={})
        answers = [
            {"item_id": item["id"], "values": {"mood": _MOODS[item["data"]["review"]][person]}}
            for item in page["items"]
        ]
        api.call(f"POST /work/v1/pages/{page['id']}/submission", key, json={"answers": answers})
        api.call("POST /v1/submissions/approve", buyer_key, json={"ids": [page["id"]]})

    for result in api.call(f"GET {path}/results", buyer_key)["results"]:
        mood, sure = result["values"]["mood"], result["confidence"]["mood"]
        say(f"{result['data']['review']:34}{mood}, {sure:.0%} sure")
    project = api.call(f"GET {path}", buyer_key)
    say(f"The project is {project['status']}, for {dollars(project['spent_micros'])}")
