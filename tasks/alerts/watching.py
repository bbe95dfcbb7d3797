"""The last step of a run: check every rule, report its status, and send new alerts."""

from reports.figures.headline import without_common_parent
from reports.figures.rule_statuses import read_rule_statuses
from tasks.alerts.checking import check_rules
from tasks.alerts.notices import update_notices
from tasks.alerts.sending import send_notices
from tasks.alerts.summary import summary_lines
from tasks.config.alert_rules import describe_problem
from tasks.config.settings import Settings
from tasks.running.run import Run
from tasks.running.webhook import webhook_address
from warehouse.alerts import read_rules
from warehouse.reporting.sources import read_regions


def watch_rules(run: Run, settings: Settings, command: str) -> None:
    # A webhook set in the environment is a real channel, which the demo's generated counts must not reach.
    address = settings.webhook if run.home.generated_marker.exists() else webhook_address(run.home)
    database = run.database
    with database.transaction():  # a new rule is stored together with the outbreaks that were over before it
        earlier = read_rules(database)
        rules = check_rules(database, settings.alerts, {*settings.sources, *run.outcomes})
        run.faults.extend(describe_problem(rule.rule, rule.problem) for rule in rules if rule.problem)
        sources = {str(rule.source) for rule in rules if not rule.problem}
        regions = {source: without_common_parent(read_regions(database, source)) for source in sources}
        rule_statuses = read_rule_statuses(database, rules, regions)
        rule_statuses = update_notices(database, rule_statuses, earlier, regions, command, has_webhook=bool(address))
    run.notes.extend(summary_lines(rule_statuses))
    if address and command != "backtest" and (outcome := send_notices(run, rule_statuses, regions, address, command)):
        run.notes.append(outcome)
