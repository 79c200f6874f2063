"""What a source model from mapped faults and from the catalogue can warn of."""

from hazard._cautions import Caution, Weight, Words

RATES_FAR_APART = Caution(
    kind="source-rates-far-from-catalogue",
    weight=Weight.DESIGN,
    message=Words(
        "above M {magnitude:.2f} the sources give {expected:.1f} earthquakes in the catalogue's "
        "region and complete years, and the catalogue has {observed} main shocks",
        "выше M {magnitude:.2f} источники дают {expected:.1f} землетрясения в регионе каталога за "
        "годы его полноты, а главных толчков в каталоге {observed}",
    ),
    remedy=Words(
        "look for faults that are missing, drawn twice or creeping, and check the largest "
        "magnitudes and the catalogue's completeness",
        "проверьте, нет ли пропущенных, повторённых или криповых разломов, а также наибольшие "
        "магнитуды и полноту каталога",
    ),
)
SITES_OUTSIDE = Caution(
    kind="sites-outside-background",
    weight=Weight.DESIGN,
    message=Words(
        "{count} sites lie outside the background, which so has no earthquakes under them: {names}",
        "площадки ({count}) лежат вне области фоновой сейсмичности, и под ними нет фоновых "
        "землетрясений: {names}",
    ),
    remedy=Words(
        "widen the region or the zones of [catalogue.recurrence] well past the sites",
        "расширьте регион или зоны в [catalogue.recurrence] далеко за пределы площадок",
    ),
)
SITES_NEAR_BORDER = Caution(
    kind="sites-near-background-border",
    weight=Weight.DESIGN,
    message=Words(
        "{count} sites lie within {km:g} km of the background's border, beyond which it has no "
        "earthquakes: {names}",
        "площадки ({count}) лежат ближе {km:g} км к границе фоновой сейсмичности, за которой нет "
        "фоновых землетрясений: {names}",
    ),
    remedy=SITES_OUTSIDE.remedy,
)
EVENTS_BETWEEN_ZONES = Caution(
    kind="events-between-zones",
    weight=Weight.DESIGN,
    message=Words(
        "{share:.0%} of the region's counted earthquakes lie in no zone, and the background of "
        "zones lacks them",
        "{share:.0%} учтённых землетрясений области не попали ни в одну зону и в фон по зонам не "
        "вошли",
    ),
    remedy=Words(
        "add a zone for the rest of the region, or use the smoothed background",
        "добавьте зону для остальной части области или используйте сглаженный фон",
    ),
)
DEEP_EVENTS = Caution(
    kind="catalogue-has-deep-events",
    weight=Weight.DESIGN,
    message=Words(
        "a sixth of the earthquakes that give {source} its rates lie at {depth_km:.0f} km or "
        "deeper, and they get the same ground-motion models as those of the crust",
        "шестая часть землетрясений, по которым найдены частоты источника {source}, лежит на "
        "глубине {depth_km:.0f} км и более, а модели движения грунта для них те же, что для коры",
    ),
    remedy=Words(
        "give max_depth_km in [catalogue.recurrence], and write the deep source with a region of "
        "its own",
        "задайте max_depth_km в [catalogue.recurrence], а глубокий источник опишите отдельно, со "
        "своим region",
    ),
)
OBSERVED_BEYOND_SOURCES = Caution(
    kind="observed-magnitude-beyond-sources",
    weight=Weight.DESIGN,
    message=Words(
        "the catalogue's region has had an M {observed:.1f}, and no source reaches beyond "
        "M {largest:.1f}",
        "в области каталога было землетрясение с M {observed:.1f}, а источники не превышают "
        "M {largest:.1f}",
    ),
    remedy=Words(
        "add the source of that earthquake, or raise max_magnitude",
        "добавьте источник этого землетрясения или повысьте max_magnitude",
    ),
)
FAULTS_STARVED = Caution(
    kind="background-thin-at-faults",
    weight=Weight.DESIGN,
    message=Words(
        "these faults leave their moderate earthquakes to the background, which near them has "
        "only this share of what their slip implies: {names}",
        "эти разломы уступают умеренные землетрясения фону, а он даёт вблизи них лишь такую долю "
        "от ожидаемого по скорости смещения: {names}",
    ),
    remedy=Words(
        "if the catalogue may have missed them, lower threshold_magnitude in [psha.faults]",
        "если каталог мог их пропустить, понизьте threshold_magnitude в [psha.faults]",
    ),
)
DOMAINS_IN_BACKGROUND = Caution(
    kind="domains-overlap-background",
    weight=Weight.DESIGN,
    message=Words(
        "these domains overlap the catalogue's background in place, depth and magnitude, so "
        "earthquakes count twice: {names}",
        "эти домены перекрываются с фоновой сейсмичностью по месту, глубине и магнитуде, и "
        "землетрясения учтены дважды: {names}",
    ),
    remedy=Words(
        "drop them, or make them and the background alternatives in [[psha.source_models]]",
        "уберите их или сделайте их и фон альтернативами в [[psha.source_models]]",
    ),
)
FITTED_DOMAIN_OVER_FAULT = Caution(
    kind="fitted-domain-overlaps-fault",
    weight=Weight.DESIGN,
    message=Words(
        "a domain with the catalogue's rates overlaps a fault in place and magnitude, so the "
        "fault's earthquakes count twice: {names}",
        "домен с частотами по каталогу перекрывается с разломом по месту и магнитуде, и "
        "землетрясения разлома учтены дважды: {names}",
    ),
    remedy=Words(
        "end the domain's magnitudes where the fault's start, or use [psha.background], which "
        "gives way to faults",
        "ограничьте магнитуды домена наименьшей магнитудой разлома или используйте "
        "[psha.background], где это делается автоматически",
    ),
)
SOURCES_GIVE_WAY = Caution(
    kind="sources-give-way-to-faults",
    weight=Weight.REMARK,
    message=Words(
        "within {km:g} km of mapped faults, these sources leave the faults' magnitudes to them: "
        "{names}",
        "в пределах {km:g} км от разломов из базы данных эти источники уступают им их магнитуды: "
        "{names}",
    ),
    remedy=Words(
        "if they already exclude the faults' earthquakes, set buffer_km = 0 in [psha.faults]",
        "если землетрясения разломов из них уже исключены, задайте buffer_km = 0 в [psha.faults]",
    ),
)
SOURCES_DO_NOT_SHARE = Caution(
    kind="sources-do-not-share",
    weight=Weight.DESIGN,
    message=Words(
        "these lists of ruptures and groups share no magnitudes with mapped faults or the "
        "background, so their earthquakes may count twice: {names}",
        "эти списки разрывов и группы не делят магнитуды с разломами из базы данных и фоном, "
        "поэтому их землетрясения могут быть учтены дважды: {names}",
    ),
    remedy=Words(
        "omit the mapped faults that they stand for, and end the background below their magnitudes",
        "исключите разломы, которые они заменяют, и ограничьте фон магнитудами меньше их магнитуд",
    ),
)
NO_BACKGROUND = Caution(
    kind="faults-without-background",
    weight=Weight.REMARK,
    message=Words(
        "the only sources are faults, so no earthquake happens off them",
        "источниками служат только разломы, и вне их землетрясений нет",
    ),
    remedy=Words(
        "add [psha.background], or domains of your own",
        "добавьте [psha.background] или свои домены",
    ),
)
