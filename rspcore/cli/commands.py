"""A function for each command but `serve`, found by its name."""

from argparse import Namespace

from rspcore import analysis, measures
from rspcore.atomic import write_atomically
from rspcore.cli.job import start
from rspcore.cli.terminal import Terminal
from rspcore.errors import InputError
from rspcore.progress import Cancel, Monitor
from rspcore.results.scores import Scores
from rspcore.results.tables import Table, csv_text, sweep_table
from rspcore.results.wording import cost_phrase


def rank(arguments: Namespace, terminal: Terminal, cancel: Cancel) -> None:
    with start(arguments, terminal, cancel) as job:
        settings = {"measure": arguments.measure, **job.common}
        if arguments.close:
            settings |= {"nodes": job.closed_nodes, "links": job.closed_links}
            job.deliver(analysis.closure(job.open_network, job.beta, **settings))
        else:
            job.deliver(measures.compute(job.network, job.beta, **settings))


def sweep(arguments: Namespace, terminal: Terminal, cancel: Cancel) -> None:
    with start(arguments, terminal, cancel) as job:
        results: list[Scores] = []
        for scores in measures.sweep(job.network, arguments.betas, measure=arguments.measure, **job.common):
            # Printed as they come, so that a long sweep can be read, or cut short, while it runs.
            if arguments.output is None:
                table = sweep_table([scores], links=arguments.links, top=arguments.top)
                terminal.result(csv_text(table, header=not results))
            results.append(scores)
        job.deliver(results, printed=True)


def bottlenecks(arguments: Namespace, terminal: Terminal, cancel: Cancel) -> None:
    if arguments.betas is not None and len(arguments.betas) < 3:
        raise InputError("--betas needs at least three values here: two ends and one between.")
    with start(arguments, terminal, cancel) as job:
        results = measures.sweep(job.network, arguments.betas, measure=arguments.measure, **job.common)
        job.deliver(analysis.hidden_bottlenecks(results))


def compare(arguments: Namespace, terminal: Terminal, cancel: Cancel) -> None:
    with start(arguments, terminal, cancel) as job:
        a = measures.compute(job.network, job.beta, measure=arguments.measure, **job.common)
        beta = job.beta if arguments.vs_beta is None else arguments.vs_beta
        b = measures.compute(job.network, beta, measure=arguments.vs_measure or a.measure, **job.common)
        job.deliver(analysis.compare(a, b))


def trip(arguments: Namespace, terminal: Terminal, cancel: Cancel) -> None:
    with start(arguments, terminal, cancel) as job:
        origin = analysis.find_node(job.network, arguments.origin)
        destination = analysis.find_node(job.network, arguments.destination)
        settings = {"measure": arguments.measure, "progress": terminal.progress, "cancel": cancel}
        result = measures.trip(job.open_network, origin, destination, job.beta, **settings)
        if arguments.close:
            terminal.say(f"Before the closure: {cost_phrase(job.network, result.expected_cost)} expected.")
            try:
                result = measures.trip(job.network, origin, destination, job.beta, **settings)
            except InputError:
                # The same trip has just been made on the open network, so nothing else can be wrong with it.
                raise InputError(f"The closure leaves no route from {origin} to {destination}.") from None
        job.deliver(result)


def detours(arguments: Namespace, terminal: Terminal, cancel: Cancel) -> None:
    if arguments.output is not None and arguments.output.suffix.lower() != ".csv":
        raise InputError("This table describes no places, so it is written as CSV only; end -o in .csv.")
    with start(arguments, terminal, cancel) as job:
        columns = ("detour", "entropy", "mean_cost", "mean_shortest_cost")
        estimate = {} if arguments.samples is None else {"samples": arguments.samples}
        rows = []
        for beta in arguments.betas or measures.beta_stops(job.network):
            totals = measures.trip_totals(job.network, beta, entropy=True, **job.common)
            rows.append((beta, *(float(getattr(totals, name)) for name in columns), *estimate.values()))
        text = csv_text(Table(("beta", *columns, *estimate), rows, []))
        if arguments.output is None:
            terminal.result(text)
        else:
            write_atomically(arguments.output, text.encode())
            terminal.say(f"Wrote {arguments.output}.")


def paper(arguments: Namespace, terminal: Terminal, cancel: Cancel) -> None:
    from rspcore.paper.run import write_report

    monitor = Monitor(terminal.progress, cancel)
    path, claims = write_report(arguments.output, arguments.data, arguments.runs, monitor)
    terminal.say(*(f"{claim.verdict}: {claim.statement}" for claim in claims), f"Wrote {path}.")
