"""The last step of a run: check every rule, report its status, and send new alerts."""

from reports.figures.alerts import read_rule_status
from reports.figures.headline import without_common_parent
from tasks.alerts.checking import check_rules
from tasks.alerts.notices import update_notices
from tasks.alerts.sending import send_notices
from tasks.config.alert_rules import describe_problem
from tasks.config.settings import Settings
from tasks.running.run import Run
from tasks.running.webhook import webhook_address
from warehouse.reporting.sources import read_regions


def watch_rules(run: Run, settings: Settings, command: str) -> None:
    """A refresh raises and clears notices, and a withdrawal undoes that. A load only sends those that are waiting."""
    rules = check_rules(run.database, settings.alerts, {*settings.sources, *run.outcomes})
    run.faults.extend(describe_problem(rule.rule, rule.problem) for rule in rules if rule.problem)
    valid = [rule for rule in rules if not rule.problem]
    sources = {rule.source for rule in valid}
    regions = {source: without_common_parent(read_regions(run.database, str(source))) for source in sources}
    rule_statuses = [read_rule_status(run.database, rule, regions[rule.source]) for rule in valid]
    # A webhook set in the environment is a real channel, which the demo's generated counts must not reach.
    address = settings.webhook if run.home.generated_marker.exists() else webhook_address(run.home)
    for rule_status in rule_statuses:
        gaps = rule_status.gaps if rule_status.alerts else [f"{rule_status.rule.source} has no data yet."]
        run.notes.append(" ".join([f"Alert {rule_status.rule.rule!r}: {rule_status.status_text}.", *gaps]))
        if command in ("refresh", "withdraw"):
            update_notices(run.database, rule_status, has_webhook=bool(address), is_undoing=command == "withdraw")
    if address and command != "backtest" and (outcome := send_notices(run, rule_statuses, address, command)):
        run.notes.append(outcome)
