"""Stand-ins for Socrata and DHIS2 that follow their documentation, as replies for the loopback server."""

import csv
import io
import json
import random
from datetime import date, timedelta
from urllib.parse import parse_qs, urlsplit

from tests.loopback import Reply

DATASET = "/resource/abcd-1234.json"
ANALYTICS = "/api/analytics.json"
QUESTION = "?dimension=dx:measles0001&dimension=pe:LAST_52_WEEKS&dimension=ou:LEVEL-3"


def parameters(request):
    return {key: values[-1] for key, values in parse_qs(urlsplit(request.path).query).items()}


def weekly_records(weeks=50, towns=50):
    return [
        {
            "week_end": f"{date(2023, 1, 7) + timedelta(weeks=week)}T00:00:00.000",
            "town": f"Town {town}",
            "new_cases": "3",
        }
        for week in range(weeks)
        for town in range(towns)
    ]


def socrata(records, most=1000, modified="Tue, 02 Jan 2024 06:00:00 GMT", **faults):
    """Sends 1,000 rows unless asked for more, never over `most`, and in any order unless that ends in `:id`."""

    def reply(request):
        asked, rows = parameters(request), list(records)
        if not asked.get("$order", "").endswith(":id"):
            random.Random(request.path).shuffle(rows)
        rows = rows[int(asked.get("$offset", 0)) :][: min(most, int(asked.get("$limit", 1000)))]
        body = json.dumps(rows)
        if urlsplit(request.path).path.endswith(".csv"):
            writer = csv.DictWriter(text := io.StringIO(), list(records[0]), quoting=csv.QUOTE_ALL, lineterminator="\n")
            writer.writeheader()
            writer.writerows(rows)
            body = text.getvalue()
        headers = {"X-SODA2-Fields": "[]", "Last-Modified": modified, **faults.get("headers", {})}
        return Reply(body=body.encode(), headers=headers, cut_after=faults.get("cut_after"))

    return reply


NAMES = {"measles0001": "Measles cases", "bo": "Bo", "kono": "Kono", "north": "North", "south": "South"}


def analytics(rows, columns=("dx", "pe", "ou", "value"), names=NAMES, **about):
    content = {
        "headers": [{"name": name, "column": names.get(name, name.title())} for name in columns],
        "metaData": {"items": {key: {"name": name} for key, name in names.items()}, **about},
        "rows": rows,
        "height": len(rows),
    }
    return Reply(body=json.dumps(content).encode())


def paged_analytics(rows, size, **options):
    def reply(request):
        page = int(parameters(request).get("page", 1))
        pager = {"page": page, "pageSize": size, "total": len(rows), "pageCount": -(-len(rows) // size)}
        return analytics(rows[(page - 1) * size :][:size], pager=pager, **options)

    return reply
