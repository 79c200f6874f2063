"""All that happens in a campaign: its earthquakes, near and far, and the sounds in its water."""

import numpy as np
import pandas as pd

from hazard.monitoring.campaign._distant import distant_earthquakes
from hazard.monitoring.campaign._disturbances import shooting
from hazard.monitoring.campaign._whales import songs
from hazard.monitoring.campaign.campaign import Campaign, Earthquake
from hazard.monitoring.segments import DAY_NS


def all_earthquakes(campaign: Campaign, day: int) -> list[Earthquake]:
    """The local and distant earthquakes of one day, in order."""
    quakes = [*campaign.earthquakes(day), *distant_earthquakes(campaign, day)]
    return sorted(quakes, key=lambda quake: quake.time_ns)


def true_sounds(campaign: Campaign) -> pd.DataFrame:
    """`time, latitude, longitude, kind, source` of each whale's call and air gun's shot."""
    rows = []
    for day in range(campaign.day_numbers.start - 1, campaign.day_numbers.stop):
        series = [sounds for sounds, _ in songs(campaign, day)]
        if "air-guns" in campaign.noises and (shots := shooting(campaign, day)):
            series.append(shots)
        for sounds in series:
            times_ns = day * DAY_NS + np.rint(sounds.times_s * 1000).astype(np.int64) * 10**6
            places = campaign.position(sounds.track_km)
            rows += [
                (time_ns, latitude, longitude, sounds.kind, sounds.source)
                for time_ns, (longitude, latitude) in zip(times_ns, places, strict=True)
                if campaign.start_ns <= time_ns < campaign.end_ns
            ]
    table = pd.DataFrame(sorted(rows), columns=["time", "latitude", "longitude", "kind", "source"])
    return table.assign(time=table["time"].to_numpy(np.int64).astype("datetime64[ns]"))
