"""What the reader of a job's sites warns of."""

from hazard._cautions import Caution, Weight, Words

GROUND_OF_SITES_OVERRIDDEN = Caution(
    kind="ground-of-sites-overridden",
    weight=Weight.DESIGN,
    message=Words(
        "{file}: its values of {names} are not used; as in OpenQuake, the job's reference values "
        "come before the columns of sites_csv",
        "{file}: значения {names} не используются; как и в OpenQuake, опорные значения задания "
        "имеют приоритет перед столбцами sites_csv",
    ),
    remedy=Words(
        "to use the columns, name the file as site_model_file in place of sites_csv",
        "чтобы использовать столбцы, укажите файл в site_model_file вместо sites_csv",
    ),
)
SITE_MODEL_FAR = Caution(
    kind="site-model-far",
    weight=Weight.DESIGN,
    message=Words(
        "{file}: {count} of {total} sites take their ground from a point of the site model that "
        "is over {limit_km:.3g} km away, and up to {farthest_km:.0f} km",
        "{file}: для {count} из {total} площадок грунт взят из точки модели, удалённой более "
        "чем на {limit_km:.3g} км (до {farthest_km:.0f} км)",
    ),
    remedy=Words(
        "extend the site model over all the sites",
        "дополните модель грунтов так, чтобы она охватывала все площадки",
    ),
)
VS30_ASSUMED = Caution(
    kind="vs30-assumed",
    weight=Weight.DESIGN,
    message=Words(
        "{file}: no Vs30 is given for some sites, so {vs30_m_s:g} m/s is taken",
        "{file}: для части площадок Vs30 не задана; принято {vs30_m_s:g} м/с",
    ),
    remedy=Words(
        "add vs30 to the site model, or reference_vs30_value to the job",
        "добавьте vs30 в модель грунтов или reference_vs30_value в задание",
    ),
)
