"""What a hazard calculation warns of."""

from hazard._cautions import Caution, Weight, Words

LOGIC_TREE_SAMPLED = Caution(
    kind="logic-tree-sampled",
    weight=Weight.REMARK,
    message=Words(
        "quantiles and branches come from {drawn} paths drawn from the {count} of the logic "
        "tree, with the seed {seed}; the mean takes all of them",
        "квантили и ветви рассчитаны по {drawn} случайно выбранным путям логического дерева из "
        "{count} (начальное значение генератора {seed}); среднее учитывает все пути",
    ),
    remedy=Words(
        "use fewer branches if the quantiles must be exact",
        "сократите число ветвей, если нужны точные квантили",
    ),
)
MOTION_NOT_A_NUMBER = Caution(
    kind="motion-not-a-number",
    weight=Weight.DESIGN,
    message=Words(
        "a ground-motion model gave a value that is not a number",
        "модель затухания дала нечисловое значение",
    ),
    remedy=Words(
        "check its inputs",
        "проверьте её входные данные",
    ),
)
