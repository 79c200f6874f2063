"""The report on acceptance."""

import pandas as pd

from workflows.report._content import Block, Language, Method, Section, Table
from workflows.report.sections._motion_words import guide
from workflows.stages._accept import AcceptStage
from workflows.storage._results import Results


def section(stage: AcceptStage, results: Results, say: Language) -> Section:
    trials = list(results.table("acceptance").groupby(["ensemble", "profile"], sort=False))
    blocks: list[Block] = [_clauses(rows, say) for _, rows in trials]
    factor = stage.scenario_factor
    readings = say(
        "Horizontals are averaged together and verticals together, at 72 frequencies from 0.5 to "
        "34 Hz; a clause reports the worse. Clause 5.3.2 is read as a ratio of at least 1, "
        "although a copy of the guide says at most 1, which would accept motions that are too "
        f"weak. Clause 5.2.1 gives no figure, so a factor of {factor:g} is allowed.",
        "Горизонтальные и вертикальные компоненты усредняются порознь на 72 частотах от 0,5 до "
        "34 Гц; приводится худший результат. Пункт 5.3.2 понимается как «не менее 1», хотя в одной "
        "из копий руководства стоит «не более 1», что допускало бы слишком слабые воздействия. "
        f"Пункт 5.2.1 не задаёт числа, поэтому допускается множитель {factor:g}.",
    )
    summary = pd.DataFrame([_summary(rows, say) for _, rows in trials])
    return Section(
        say("Acceptance", "Проверка акселерограмм"),
        blocks=blocks,
        design_values=[Table(say("Clauses of RB-006-98", "Пункты РБ-006-98"), summary)],
        leads=True,
        methods=[Method(readings, guide(say))],
    )


def _title(rows: pd.DataFrame, say: Language) -> str:
    ensemble, profile = rows[["ensemble", "profile"]].iloc[0]
    on_soil = say(f", at the surface of {profile}", f", на поверхности профиля {profile}")
    return ensemble + (on_soil if profile else "")


def _words(say: Language) -> dict[str, str]:
    return {
        "passed": say("passed", "выполнено"),
        "failed": say("FAILED", "НЕ ВЫПОЛНЕНО"),
        "not checked": say("not checked", "не проверено"),
    }


def _summary(rows: pd.DataFrame, say: Language) -> dict[str, str]:
    clauses = {
        heading.capitalize(): ", ".join(rows["clause"][rows["verdict"] == verdict]) or "–"
        for verdict, heading in _words(say).items()
    }
    return {say("Motions", "Акселерограммы"): _title(rows, say), **clauses}


def _clauses(rows: pd.DataFrame, say: Language) -> Table:
    meanings = {
        "3.10": ("=", say("two horizontals and a vertical", "две горизонтальные и вертикальная")),
        "5.2.1": (
            "≤",
            say(
                "factor by which durations and peaks differ from the scenario's",
                "во сколько раз длительности и пики отличаются от сценарных",
            ),
        ),
        "5.3.1": (
            "≥",
            say("mean zero-period acceleration, g", "среднее ускорение нулевого периода, g"),
        ),
        "5.3.2": (
            "≥",
            say("average of mean spectrum over target", "среднее отношение спектра к целевому"),
        ),
        "5.3.3": (
            "≥",
            say("least of mean spectrum over target", "наименьшее отношение спектра к целевому"),
        ),
        "5.3.4": ("≤", say("correlation of components", "корреляция компонент")),
        "6.6": (
            "≥",
            say(
                "least of foundation over surface spectrum",
                "наименьшее отношение спектров на фундаменте и поверхности",
            ),
        ),
    }
    table = [
        {
            say("Clause", "Пункт"): row.clause,
            say("What is measured", "Что измеряется"): meanings[row.clause][1],
            say("Value", "Значение"): f"{row.value:.4g}" if checked else None,
            say("Limit", "Предел"): f"{meanings[row.clause][0]}\N{NO-BREAK SPACE}{row.limit:.4g}"
            if checked
            else None,
            say("Verdict", "Итог"): _words(say)[row.verdict],
            say("Sets that pass alone", "Наборов, годных порознь"): (
                f"{row.sets_passing_alone} / {row.sets}" if checked else None
            ),
        }
        for row in rows.itertuples()
        for checked in [row.verdict != "not checked"]
    ]
    target = (
        rows["target"].iloc[0].replace(" at the surface", say(" at the surface", " на поверхности"))
    )
    against = say(f"; target {target}", f"; целевой спектр {target}") if target else ""
    return Table(_title(rows, say) + against, pd.DataFrame(table))
