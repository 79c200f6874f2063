"""What the keys of a job.ini mean to a calculation of classical hazard.

The names are those of OpenQuake 3.26, with some that older jobs still carry.
"""

from collections.abc import Iterator
from difflib import get_close_matches

from hazard._cautions import Words, caution
from hazard.formats.nrml._cautions import (
    POSTPROCESSING_NOT_RUN,
    SHORT_CUT_NOT_TAKEN,
    SHORT_CUTS,
    UNKNOWN_KEY,
)
from hazard.formats.nrml._ini import Ini

_OF_RUNNING = """
    base_path cache concurrent_tasks export_dir exports ignore_encoding_errors job_id
    keep_source_groups max_blocks max_data_transfer max_gmvs_chunk max_num_sites max_potential_gmfs
    max_potential_paths max_sites_disagg max_sites_per_tile max_weight maximum_tile_weight
    min_weight minimum_engine_version mosaic_model num_cores optimize_same_id_sources outs_per_task
    oversampling prefilter_sources ruptures_per_block sampling_method save_disk_space sites_per_tile
    split_by_gsim split_level split_sources split_time strict task_duration tile_spec tiling
    time_per_task
"""
_OF_OUTPUTS = """
    asce_version collect_rlzs cross_correlation disagg_by_src disagg_outputs hazard_maps imt_ref
    mea_tau_phi mean mean_hazard_curves postproc_args site_class uniform_hazard_spectra
"""
_OF_SIMULATED_EVENTS = """
    cholesky_limit compare_with_classical correlation_cutoff extreme_gmv gmf_max_gb
    ground_motion_correlation_model ground_motion_correlation_params ground_motion_fields
    hazard_curves_from_gmfs intensity_measure_types local_timestamp master_seed max_sites_correl
    maximum_distance_stations minimum_intensity number_of_ground_motion_fields save_ruptures
    ses_per_logic_tree_path ses_seed spatial_correlation tectonic_region_type truncated_mvn
    truncation_level_between truncation_level_within with_betw_ratio
"""
_OF_RISK = """
    aggregate_by aggregate_exposure aggregate_loss_curves_types ash_wet_amplification_factor
    asset_correlation asset_hazard_distance asset_life_expectancy assets_per_site_limit avg_losses
    conditional_loss_poes continuous_fragility_discretization countries discard_assets
    discrete_damage_distribution ignore_covs ignore_master_seed ignore_missing_costs
    infrastructure_connectivity_analysis interest_rate limit_states lrem_steps_per_interval
    max_nodes_network minimum_asset_loss modal_damage_state postrisk_args postrisk_func
    reaggregate_by return_periods risk_investigation_time specific_assets steps_per_interval
    time_event total_losses
"""
_RISK_FILES = ("fragility", "vulnerability", "consequence", "taxonomy_mapping", "insurance")
# These act only together with a key, a source or a model that is itself honoured or refused.
_OF_OTHER_KEYS = """
    amplification_method soil_intensities vs30_tolerance reqv_ignore_sources reference_backarc
    reference_siteclass reference_depth_to_1pt4km_per_sec max_site_model_distance
"""
_WITHOUT_EFFECT = frozenset(
    (_OF_RUNNING + _OF_OUTPUTS + _OF_SIMULATED_EVENTS + _OF_RISK + _OF_OTHER_KEYS).split()
)

# Each changes the answer. It is refused unless a reader has taken it.
_WITH_EFFECT = {
    "amplification_csv": "compute on rock, and take the curves to the surface with [site]",
    "exposure_file": "give the places of the assets as sites or sites_csv",
    "rlz_index": "only the mean hazard is disaggregated; remove it",
    "site_labels": "run the sites of each label as a job of their own",
    "smlt_branch": "keep only that branch in the source model's logic tree",
    "keep_trt": "name the other regions in discard_trts",
    "region_constraint": "call it region",
} | dict.fromkeys(
    """
    filter_distance floating_x_step floating_y_step hazard_calculation_id horiz_comp_to_geom_mean
    infer_occur_rates maximum_rupture_depth minimum_distance override_vs30 region_grid_spacing reqv
    rupture_dict rupture_id secondary_perils sec_peril_params shakemap_id shakemap_uri shift_hypo
    siteid sites_slice
    """.split(),  # noqa: SIM905 - a list of words is easier to read
    "remove it, if it may go",
)
# Of those, and of the keys that name files, these have a reader.
_SUPPORTED = """
    source_model_file source_model_logic_tree_file gsim_logic_tree_file site_model_file sites_csv
    region_grid_spacing minimum_distance override_vs30 siteid horiz_comp_to_geom_mean
    reqv_file reqv_hdf5
"""
_FILES = ("_file", "_csv", "_hdf5")
_NO_COLLAPSE_KM = "1000"
_MISSPELT = 0.85  # the likeness of two names that differ by a letter or two


def unsupported_keys(ini: Ini, *, all_read: bool) -> Iterator[str]:
    """A problem for each key that no reader has taken, and that might change the answer.

    Unless the job is `all_read`, a reader may have stopped short of a key that it supports.
    """
    for key in ini.unread():
        names_file = key.endswith(_FILES) and not any(word in key for word in _RISK_FILES)
        is_lacking = key in _WITH_EFFECT or names_file
        if is_lacking and (all_read or key not in _SUPPORTED.split()):
            fix = _WITH_EFFECT.get(key, "remove it, if it may go")
            yield f"{ini.place(key)}: this setting is not supported; {fix}"


def caution_of_unused_keys(ini: Ini) -> None:
    """Name the short cuts that are not taken, and the keys that OpenQuake passes over too."""
    file = ini.path.name
    for key in ini.unread():
        if key == "postproc_func":
            caution(POSTPROCESSING_NOT_RUN, file=file)
        elif key in SHORT_CUTS:
            if key != "pointsource_distance" or ini.text(key) != _NO_COLLAPSE_KM:
                caution(SHORT_CUT_NOT_TAKEN, file=file, key=key, instead=SHORT_CUTS[key])
        elif key not in _WITHOUT_EFFECT and not key.endswith(_FILES):
            known = {*ini.asked, *_WITHOUT_EFFECT, *_WITH_EFFECT, *SHORT_CUTS}
            nearest = "".join(get_close_matches(key, known, n=1, cutoff=_MISSPELT))
            hint = Words(f"; did you mean {nearest}?", f"; возможно, имелось в виду {nearest}")
            caution(UNKNOWN_KEY, file=file, key=key, hint=hint if nearest else Words("", ""))
