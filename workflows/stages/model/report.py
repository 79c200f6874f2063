"""The report on a fitted ground-motion model, and on a region's estimated parameters."""

import numpy as np
import pandas as pd

from hazard._errors import InputError
from hazard._units import Floats
from hazard.gmm import GroundMotionModel, Scenario
from hazard.gmm.regional import RegionalModel
from workflows.report.content import Block, Language, Method, Picture, Section, Table
from workflows.report.durations import duration_blocks, duration_method
from workflows.report.figures import COLOURS, label_fourier, label_spectrum, new_figure
from workflows.report.stage import Reporters
from workflows.report.stochastic import region_inputs, source_text, stochastic_method
from workflows.stages.model.estimation import EstimationStage
from workflows.stages.model.fit import ModelStage
from workflows.stages.model.motions import Simulated
from workflows.stages.model.outputs import ModelOutput
from workflows.storage.results import Results

_STYLES = ("--", ":", "-.")
_DEPTH_KM = 10.0


def section(stage: ModelStage, results: Results, say: Language) -> Section:
    model = ModelOutput.fitted(results)
    table = results.table("gmm")
    shown = ["imt", "e1", "e2", "e3", "e4", "c1", "c2", "c3", "h", "site", "tau", "phi", "sigma"]
    headings = {"imt": say("Measure", "Параметр"), "h": say("h, km", "h, км"), "site": "s"}
    headings |= {"tau": "τ", "phi": "φ", "sigma": "σ"}
    coefficients = table[shown].drop(columns=[] if table["site"].any() else ["site"])
    site_term = " + s ln(Vs30 / 760)" if table["site"].any() else ""
    equation = (
        f"ln Y = e1 + e2 m₋ + e3 m₋² + e4 m₊ + (c1 + c2 (M − 4.5)) ln r + c3 (r − 1){site_term}; "
        f"m = M − {stage.hinge_magnitude:g}, r = √(R² + h²). "
    )
    caption = equation + say(
        "m₋ and m₊ are the negative and positive parts of m. Y is in g, and PGV in cm/s.",
        "m₋ и m₊ — отрицательная и положительная части m. Y в g, PGV в см/с.",
    )
    blocks: list[Block] = [_attenuation(stage, model, results, say)]
    if len(model.periods_s) > 1:
        blocks.append(_spectra(stage, model, say))
    blocks += [*_comparison(stage, model, say), *_observed(stage, model, say)]
    regression = say(
        "Two-stage regression: first distance, with a term for each earthquake, then those terms "
        "against magnitude. τ is the scatter between earthquakes and φ that within one.",
        "Двухэтапная регрессия: сначала по расстоянию, со своим членом для каждого землетрясения, "
        "затем этих членов по магнитуде. τ — разброс между событиями, φ — внутри события.",
    )
    methods = [Method(regression, "Joyner and Boore (1993), BSSA 83(2), 469–487")]
    component = {"geometric mean": "среднее геометрическое", "larger horizontal": "бо́льшая"}
    inputs = [
        (say("Distance R", "Расстояние R"), stage.distance.capitalize()),
        (
            say("Component", "Компонента"),
            say(stage.component, component.get(stage.component, "RotD50")),
        ),
    ]
    label = ""
    if isinstance(grid := stage.motions, Simulated):
        ends = dict.fromkeys(model.ranges["magnitude"])
        sources = "; ".join(f"M {m:g}: {source_text(grid.earthquakes, m, say)}" for m in ends)
        inputs += [
            (say("Sources", "Очаги"), sources),
            *region_inputs(grid.region.settled(results), say),
        ]
        methods.insert(0, stochastic_method(say))
        label = say("Fitted to simulated motions", "Построена по синтетическим акселерограммам")
        blocks.append(
            say(
                "σ is adopted and not fitted: simulations with fixed parameters scatter less than "
                "earthquakes do.",
                "σ принято, а не оценено: при постоянных параметрах разброс расчётов меньше, чем "
                "у землетрясений.",
            )
        )
        if fit := grid.region.duration_fit:
            blocks += duration_blocks(fit, say)
            methods.insert(1, duration_method(say))
    return Section(
        say("Regional ground-motion model", "Региональная модель сейсмических воздействий"),
        blocks,
        [Table(caption, coefficients.rename(columns=headings))],
        inputs,
        methods,
        label,
    )


def estimation(stage: EstimationStage, results: Results, say: Language) -> Section:
    estimates, spectra = results.table("region_estimates"), results.table("weak_spectra")
    names = [
        say("Stress parameter, bar", "Параметр напряжения, бар"),
        "Q0",
        say("Exponent of Q", "Показатель степени Q"),
        say("Kappa, s", "Каппа, с"),
    ]
    rows = {
        say("Parameter", "Параметр"): names,
        say("Estimate", "Оценка"): estimates["value"],
        say("Standard error", "Стандартная ошибка"): estimates["standard_error"],
    }
    figure, (left, right) = new_figure(columns=2, height_in=3)
    records = [record for _, record in spectra.groupby(["event_id", "record"])]
    for colour, record in zip(COLOURS, records[:: -(-len(records) // len(COLOURS))], strict=False):
        left.loglog(record["frequency_hz"], record["fourier_cm_s"], ".", color=colour, ms=4)
        left.loglog(record["frequency_hz"], record["fitted_cm_s"], color=colour, lw=0.9)
    label_fourier(left, say)
    ratio = spectra["fourier_cm_s"] / spectra["fitted_cm_s"]
    right.loglog(spectra["frequency_hz"], ratio, ".", ms=2, alpha=0.4)
    right.set_xlabel(say("Frequency, Hz", "Частота, Гц"))
    right.set_ylabel(say("Recorded over fitted", "Запись / модель"))
    caption = say(
        "S-wave spectra of some records with their fits, and the residuals of all",
        "Спектры S-волн нескольких записей с их аппроксимациями и невязки всех записей",
    )
    method = say(
        "Least squares on the logarithm of third-octave spectra that are 3 times above the noise, "
        "with Brune's source. Spreading and crustal amplification are taken as known.",
        "Метод наименьших квадратов для логарифмов третьоктавных спектров, втрое превышающих "
        "шум, с очагом Брюна. Расхождение и усиление в коре считаются известными.",
    )
    return Section(
        say("Parameters of the region", "Параметры региона"),
        [
            Table(say("From weak records", "По слабым записям"), pd.DataFrame(rows)),
            Picture(caption, figure),
        ],
        inputs=[(say("Records", "Записей"), str(len(records)))],
        methods=[Method(method, "Brune (1970), Journal of Geophysical Research 75, 4997–5009")],
    )


def _median(model: GroundMotionModel, imt: str, magnitude: Floats, distance_km: Floats) -> Floats:
    """For a vertical strike-slip fault and rock, with every distance alike but the hypocentral."""
    takes_depth = not (isinstance(model, RegionalModel) and model.distance == "rhypo")
    scenario = Scenario(
        magnitude=magnitude,
        rrup_km=distance_km,
        rjb_km=distance_km,
        rx_km=distance_km,
        repi_km=distance_km,
        rhypo_km=np.hypot(distance_km, _DEPTH_KM * takes_depth),
        rake_deg=0,
        dip_deg=90,
        ztor_km=0,
        width_km=15,
        ry0_km=0,
        hypo_depth_km=_DEPTH_KM,
        vs30_m_s=800,
    )
    return model.predict(scenario, imt, check=False).median[0]


def _predicts(model: GroundMotionModel, imt: str) -> bool:
    try:
        return bool(model.require_measures(imt))
    except InputError:
        return False


def _magnitudes(stage: ModelStage) -> Floats:
    """Up to five of the data's magnitudes, spread over their range."""
    known = np.unique(stage.motions.records.magnitude)
    return known[np.unique(np.linspace(0, known.size - 1, 5).round().astype(int))]


def _attenuation(
    stage: ModelStage, model: RegionalModel, results: Results, say: Language
) -> Picture:
    imts = stage.motions.imts[:2]
    figure, axes = new_figure(columns=len(imts), height_in=3.9, squeeze=False)
    near_km, far_km = model.ranges[f"{model.distance}_km"]
    distances_km = np.geomspace(max(near_km, 1), max(far_km, 2), 80)
    for panel, imt in zip(axes[0], imts, strict=True):
        points = _points(stage, results, imt)
        others = [other for other in stage.compared if _predicts(other, imt)]
        for colour, magnitude in zip(COLOURS, _magnitudes(stage), strict=False):
            curve = _median(model, imt, magnitude, distances_km)
            panel.loglog(distances_km, curve, color=colour, label=f"M {magnitude:g}")
            near = points[np.abs(points["magnitude"] - magnitude) < 0.15]
            panel.loglog(near["distance_km"].clip(lower=1), near["value"], ".", color=colour, ms=4)
            for style, other in zip(_STYLES, others, strict=False):
                curve = _median(other, imt, magnitude, distances_km)
                panel.loglog(distances_km, curve, style, color=colour, lw=0.8)
        for style, other in zip(_STYLES, others, strict=False):
            panel.plot([], [], style, color="black", lw=0.8, label=other.name)
        panel.set_xlabel(f"{model.distance.capitalize()}, {say('km', 'км')}")
        panel.set_ylabel(f"{imt}, {say('cm/s', 'см/с') if imt == 'PGV' else 'g'}")
    axes[0, 0].legend(loc="lower left")
    caption = say(
        "The fitted model, and as dots the motions that it was fitted to",
        "Полученная модель и, точками, данные, по которым она построена",
    )
    return Picture(caption, figure)


def _points(stage: ModelStage, results: Results, imt: str) -> pd.DataFrame:
    if isinstance(stage.motions, Simulated):
        rows = results.table("simulations").query("imt == @imt")
        return rows.rename(columns={f"{stage.distance}_km": "distance_km", "median": "value"})
    records = stage.motions.records
    columns = {"magnitude": records.magnitude, "distance_km": records.distance_km}
    return pd.DataFrame({**columns, "value": stage.motions.motions[imt]})


def _spectra(stage: ModelStage, model: RegionalModel, say: Language) -> Picture:
    figure, axes = new_figure(columns=2, height_in=3, sharey=True)
    near_km, far_km = model.ranges[f"{model.distance}_km"]
    for panel, distance_km in zip(axes, np.clip([10, 100], near_km, far_km), strict=True):
        magnitudes = _magnitudes(stage)
        psa_g = [_median(model, f"SA({t})", magnitudes, distance_km) for t in model.periods_s]
        panel.loglog(model.periods_s, psa_g, label=[f"M {magnitude:g}" for magnitude in magnitudes])
        panel.set_title(f"R = {distance_km:.0f} {say('km', 'км')}")
        label_spectrum(panel, say)
    axes[0].legend(loc="lower left")
    return Picture(say("Median spectra, 5 % damping", "Медианные спектры, затухание 5 %"), figure)


def _comparison(stage: ModelStage, model: RegionalModel, say: Language) -> list[Table]:
    records = stage.motions.records
    spread = np.unique(records.distance_km)
    if isinstance(stage.motions, Simulated):
        spread = np.unique([receiver.repi_km for receiver in stage.motions.receivers])
    grid = np.unique(records.magnitude)[:, None], spread[:: -(-spread.size // 100)]
    rows = []
    for other in stage.compared:
        for imt in (imt for imt in stage.motions.imts if _predicts(other, imt)):
            ln_ratio = np.log(_median(model, imt, *grid) / _median(other, imt, *grid))
            rows.append((other.name, imt, ln_ratio.mean(), np.sqrt((ln_ratio**2).mean())))
    headings = [say("Model", "Модель"), say("Measure", "Параметр")]
    headings += [say("Mean", "Среднее"), say("Rms", "Среднеквадратичное")]
    caption = say(
        "ln of the fitted model over others, at the data's magnitudes and distances, for a "
        "vertical strike-slip fault and Vs30 = 800 m/s",
        "Логарифм отношения полученной модели к другим при магнитудах и расстояниях исходных "
        "данных, для вертикального сдвига и Vs30 = 800 м/с",
    )
    return [Table(caption, pd.DataFrame(rows, columns=headings))] if rows else []


def _observed(stage: ModelStage, model: RegionalModel, say: Language) -> list[Table]:
    if stage.observations is None:
        return []
    records, tables = stage.observations.records, []
    for imt, recorded in stage.observations.motions.items():
        columns = {
            say("Earthquake", "Землетрясение"): records.event,
            "M": records.magnitude,
            say("R, km", "R, км"): records.distance_km,
            say("Recorded", "Запись"): recorded,
        }
        for shown in (shown for shown in (model, *stage.compared) if _predicts(shown, imt)):
            name = say("Fitted", "Модель") if shown is model else shown.name
            columns[name] = _median(shown, imt, records.magnitude, records.distance_km)
        units = say("cm/s", "см/с") if imt == "PGV" else "g"
        caption = say("records that were not fitted", "записи, не вошедшие в регрессию")
        tables.append(Table(f"{imt}, {units}: {caption}", pd.DataFrame(columns)))
    return tables


REPORTS: Reporters = {EstimationStage: estimation, ModelStage: section}
