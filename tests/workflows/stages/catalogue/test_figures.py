"""What the figures of a catalogue read."""

from workflows.report.figures import new_figure
from workflows.stages.catalogue.report.figures import as_map


def test_longitudes_across_the_180th_meridian_are_real_ones():
    for limits in ((179.5, 180.5), (-180.5, -179.5)):
        figure, axes = new_figure()
        axes.plot(limits, (-17.1, -17))
        as_map(axes, -17, lambda english, russian: english)
        figure.draw_without_rendering()
        labels = [float(label.get_text().replace("−", "-")) for label in axes.get_xticklabels()]
        assert all(179 < abs(label) <= 180 for label in labels)
        assert min(labels) < 0 < max(labels)
