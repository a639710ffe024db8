"""A function for each command but `serve`, found by its name."""

from argparse import Namespace

from rspcore.atomic import check_writable, write_atomically
from rspcore.cli.job import check_no_input, check_output, start
from rspcore.cli.terminal import Terminal
from rspcore.errors import InputError
from rspcore.exports.contents import Contents
from rspcore.progress import Cancel, Monitor
from rspcore.results.scores import Result
from rspcore.results.sweep import Sweep
from rspcore.results.tables import Table, csv_text
from rspcore.results.wording import cost_phrase


def rank(arguments: Namespace, terminal: Terminal, cancel: Cancel) -> None:
    with start(arguments, terminal, cancel) as job:
        web_page = arguments.output is not None and arguments.output.suffix.lower() == ".html"

        def at_beta() -> Result:
            if (job.other_plan or job.study.plan) and not arguments.no_comparison:
                return job.study.effect(job.beta, job.other_plan, **job.effort)
            return job.study.scores(job.beta, **job.effort)

        # A fitted model predicts at its own β alone.
        if web_page and not job.other_plan and arguments.model is None:
            stops = job.study.sweep(sorted({*job.study.stops(), job.beta}), **job.effort)
            job.deliver(stops, opening=job.beta, reported=at_beta() if arguments.report else None)
        else:
            job.deliver(at_beta())


def sweep(arguments: Namespace, terminal: Terminal, cancel: Cancel) -> None:
    with start(arguments, terminal, cancel) as job:
        results = job.study.sweep(arguments.betas, **job.effort)
        # Printed as they come, so that a long sweep can be read, or cut short, while it runs.
        for k, scores in enumerate(results if arguments.output is None and arguments.report is None else ()):
            table = Contents(Sweep([scores]), arguments.links, arguments.top, percent=job.percent).table()
            terminal.result(csv_text(table, header=not k))
        job.deliver(results, printed=True)


def bottlenecks(arguments: Namespace, terminal: Terminal, cancel: Cancel) -> None:
    if arguments.betas is not None and len(arguments.betas) < 3:
        raise InputError("--betas needs at least three values here: two ends and one between.")
    with start(arguments, terminal, cancel) as job:
        peaks = {"max_detour": arguments.max_detour, "merge": arguments.merge}
        job.deliver(job.study.bottlenecks(arguments.betas, **peaks, **job.effort))


def critical(arguments: Namespace, terminal: Terminal, cancel: Cancel) -> None:
    arguments.links = True
    with start(arguments, terminal, cancel) as job:
        wanted = {name: getattr(arguments, name) for name in ("top", "streets", "by", "exact", "candidates")}
        found = job.study.critical(job.beta, **{k: v for k, v in wanted.items() if v is not None}, **job.effort)
        for note in found.notes if terminal.quiet else ():
            if note.startswith("Warning:") and note not in job.study.warnings:
                terminal.fail(note)
        job.deliver(found)


def compare(arguments: Namespace, terminal: Terminal, cancel: Cancel) -> None:
    with start(arguments, terminal, cancel) as job:
        other = (job.other_plan or job.study).replace(measure=arguments.vs_measure or job.study.measure)
        job.deliver(job.study.compare(job.beta, other, arguments.vs_beta, **job.effort))


def trip(arguments: Namespace, terminal: Terminal, cancel: Cancel) -> None:
    with start(arguments, terminal, cancel) as job:
        result = job.study.trip(arguments.origin, arguments.destination, job.beta, **job.effort)
        if job.study.plan:
            before = result.before
            was = "no route" if before is None else f"{cost_phrase(before.network, before.expected_cost)} expected"
            terminal.say(
                f"Before the {job.study.plan.noun}: {was}{', with corners' if before and before.turn_cost else ''}."
            )
        job.deliver(result)


def detours(arguments: Namespace, terminal: Terminal, cancel: Cancel) -> None:
    if arguments.output is not None and arguments.output.suffix.lower() != ".csv":
        raise InputError("This table describes no places, so it is written as CSV only; end -o in .csv.")
    with start(arguments, terminal, cancel) as job:
        turning = job.study.travel.turn_cost is not None
        columns = ("detour", "entropy", "mean_cost", "mean_shortest_cost", *(["mean_length"] if turning else []))
        estimate = {} if arguments.samples is None else {"samples": arguments.samples}
        rows = []
        for beta in arguments.betas or job.study.stops():
            totals = job.study.totals(beta, entropy=True, **job.effort)
            rows.append((beta, *(float(getattr(totals, name)) for name in columns), *estimate.values()))
        text = csv_text(Table(("beta", *columns, *estimate), rows, []))
        if arguments.output is None:
            terminal.result(text)
        else:
            write_atomically(arguments.output, text.encode())
            terminal.say(f"Wrote {arguments.output}.")


def fit(arguments: Namespace, terminal: Terminal, cancel: Cancel) -> None:
    if arguments.matches is not None:
        check_output(arguments, arguments.matches)
    if arguments.save_model is not None:
        if arguments.save_model.suffix.lower() != ".json":
            raise InputError("A model is saved as JSON; end --save-model in .json.")
        check_writable(arguments.save_model)
        check_no_input(arguments, arguments.save_model)
    arguments.links = True
    with start(arguments, terminal, cancel) as job:
        result = job.study.fit(arguments.beta, **job.effort)
        model, study = result.tested.model, result.study
        if terminal.quiet and (model.warnings() or not model.record.beats_mean):
            terminal.fail(f"warning: {model.trust()}")
        if arguments.save_model is not None:
            result.save(arguments.save_model)
            study = study.replace(model=arguments.save_model)
            terminal.say(f"Wrote {arguments.save_model}.")
        job.deliver(result)
        if arguments.matches is not None:
            write_atomically(arguments.matches, result.counts_bytes())
            terminal.say(f"Wrote {arguments.matches}.")
        if arguments.save_model is None:
            terminal.say("The model is in this machine's cache; --save-model FILE.json writes one to keep.")
        sample = {"samples": arguments.samples, "seed": arguments.samples and arguments.seed}
        terminal.say("To repeat it without fitting again:", study.command("rank", links=True, **sample))


def sites(arguments: Namespace, terminal: Terminal, cancel: Cancel) -> None:
    arguments.links = True
    with start(arguments, terminal, cancel) as job:
        job.deliver(job.study.where_to_count(arguments.number, **job.effort))


def paper(arguments: Namespace, terminal: Terminal, cancel: Cancel) -> None:
    from rspcore.paper.run import write_report

    monitor = Monitor(terminal.progress, cancel)
    path, claims = write_report(arguments.output, arguments.data, arguments.runs, monitor)
    terminal.say(*(f"{claim.verdict}: {claim.statement}" for claim in claims), f"Wrote {path}.")
