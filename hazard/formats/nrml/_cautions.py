"""What the reader of OpenQuake's jobs warns of."""

from hazard._cautions import Caution, Weight, Words

POSTPROCESSING_NOT_RUN = Caution(
    kind="postprocessing-not-run",
    weight=Weight.REMARK,
    message=Words(
        "{file}: postproc_func is not run; it changes no hazard curve",
        "{file}: postproc_func не выполняется; на кривые опасности это не влияет",
    ),
    remedy=Words(
        "run it in OpenQuake if you need its outputs",
        "если её результаты нужны, выполните её в OpenQuake",
    ),
)
SHORT_CUT_NOT_TAKEN = Caution(
    kind="short-cut-not-taken",
    weight=Weight.REMARK,
    message=Words(
        "{file}: {key} is a short cut not taken; {instead}",
        "{file}: упрощение {key} не применяется; {instead}",
    ),
    remedy=Words(
        "remove it in OpenQuake too before you compare the results",
        "перед сравнением результатов отключите его и в OpenQuake",
    ),
)
UNKNOWN_KEY = Caution(
    kind="unknown-job-key",
    weight=Weight.DESIGN,
    message=Words(
        "{file}: {key} is not a key of OpenQuake 3.26, and has no effect there or here{hint}",
        "{file}: ключа {key} нет в OpenQuake 3.26, и он не действует ни там, ни здесь{hint}",
    ),
    remedy=Words("correct its name, or remove it", "исправьте имя ключа или удалите его"),
)
DEFAULT_TAKEN = Caution(
    kind="job-default-taken",
    weight=Weight.REMARK,
    message=Words(
        "{file}: {key} is not given, and is taken as {value:g}, as in OpenQuake",
        "{file}: ключ {key} не задан и принят равным {value:g}, как в OpenQuake",
    ),
    remedy=Words("add it to the job", "задайте его явно"),
)
DISAGGREGATION_DIFFERS = Caution(
    kind="disaggregation-differs",
    weight=Weight.REMARK,
    message=Words(
        "{file}: {key} is not followed; {instead}", "{file}: {key} не учитывается; {instead}"
    ),
    remedy=Words(
        "remove it in OpenQuake too before you compare the disaggregations",
        "перед сравнением результатов деагрегации удалите его и в OpenQuake",
    ),
)
AREA_KEEPS_DEPTHS = Caution(
    kind="area-keeps-depths",
    weight=Weight.DESIGN,
    message=Words(
        "source {source}: areaSourceGeometryAbsolute changes only its outline, as in OpenQuake; "
        "the other depths that the branch gives are not taken",
        "источник {source}: areaSourceGeometryAbsolute меняет только контур, как и в OpenQuake; "
        "иные глубины, заданные в ветви, не учитываются",
    ),
    remedy=Words(
        "change them by setUpperSeismDepthAbsolute and setLowerSeismDepthAbsolute",
        "измените их через setUpperSeismDepthAbsolute и setLowerSeismDepthAbsolute",
    ),
)
SET_ON_SOME_PATHS = Caution(
    kind="branch-set-on-some-paths",
    weight=Weight.REMARK,
    message=Words(
        "{place}: this set of {kind} applies, as in OpenQuake, only on the paths that come "
        "through the set before it, and some do not",
        "{place}: этот набор ветвей {kind}, как и в OpenQuake, действует только на путях, "
        "проходящих через предыдущий набор, а через него проходят не все",
    ),
    remedy=Words(
        "if it is meant for all, name their last branches in applyToBranches",
        "если он нужен на всех путях, перечислите их последние ветви в applyToBranches",
    ),
)
ONLY_LAST_CHANGE = Caution(
    kind="only-last-change-applied",
    weight=Weight.DESIGN,
    message=Words(
        "several branch sets change the recurrence of the multi-point source {source}; as in "
        "OpenQuake 3.26, only the last is applied, which is not what the tree says",
        "повторяемость многоточечного источника {source} меняют несколько наборов ветвей; как и в "
        "OpenQuake 3.26, учтён только последний, хотя дерево задаёт иное",
    ),
    remedy=Words(
        "add apply_every_change = true to the job, unless you mean to repeat OpenQuake's results",
        "добавьте в задание apply_every_change = true, если не нужно повторить результат OpenQuake",
    ),
)
NO_SET_TO_COLLAPSE = Caution(
    kind="no-set-to-collapse",
    weight=Weight.REMARK,
    message=Words(
        "{file} has no branch set {name}, which collapse_gsim_logic_tree names",
        "в {file} нет набора ветвей {name}, указанного в collapse_gsim_logic_tree",
    ),
    remedy=Words("give a branchSetID of that file", "укажите branchSetID из этого файла"),
)
OF_THE_MEAN = Words(
    "the mean hazard of the whole tree is disaggregated, not single paths",
    "деагрегируется средняя опасность по всему дереву, а не отдельные пути",
)
EVEN_PLACES = Words(
    "the bins of longitude and latitude are even, by coordinate_bin_width",
    "интервалы долготы и широты равномерны и заданы coordinate_bin_width",
)

# OpenQuake trades accuracy for time by these keys. Here the whole sum is taken instead.
SHORT_CUTS = {
    "pointsource_distance": Words(
        "point sources are never collapsed", "очаги точечных источников не объединяются"
    ),
    "ps_grid_spacing": Words(
        "point sources are never moved to a grid", "точечные источники не переносятся в узлы сетки"
    ),
    "number_of_logic_tree_samples": Words(
        "the mean is taken over the whole logic tree", "среднее берётся по всему логическому дереву"
    ),
    "collapse_level": Words("ruptures are never collapsed", "разрывы не объединяются"),
}
