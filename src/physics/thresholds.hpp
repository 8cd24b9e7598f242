#pragma once
// Every number of the numerics that was found by trial and not derived, with the reason for it.
// docs/model.md lists those that a user can meet. All are in lattice units.

namespace ebullio::detail::thresholds {

// The paper's heat scheme. Gamma is the heat capacity by volume over the capacity scale.

/// The scheme diverges where gamma is well under 1, so thinner vapor is given this much.
inline constexpr double least_gamma = 1;
/// The time correction's weight is at most this less 1 / gamma. At full weight, D3Q7's shortest wave grows for
/// gamma < 2.
inline constexpr double correction_ceiling = 1.4;
/// The automatic capacity scale is this share of the least heat capacity, which leaves room for sound waves.
inline constexpr double capacity_margin = 0.8;
/// How far below saturation, over Tc, liquid is assumed to get where a heat flux or a sink cools it.
inline constexpr double assumed_subcooling = 0.08;
/// The temperature, over Tc, that is assumed for the vapor on a dry heater whose power is set.
inline constexpr double dry_heater_temperature = 1.6;
/// In a liquid that conducts better than this, the lag of the heat flux would carry heat as a wave.
inline constexpr double flux_lag_conductivity = 1;

// The first law: see energy.hpp.

/// The liquid takes this many steps to be paid the heat that it is owed. That is long beside the passing of an
/// interface over a cell, and short beside the growth of a bubble.
inline constexpr double settling_time = 500;
/// Under this share of the liquid's density, fluid is paid more slowly in proportion, or thin vapor would take the
/// liquid's errors. Slower still, and a large volume of vapor would stay owed enough to upset the balance.
inline constexpr double settling_density = 0.25;
/// Owed heat spreads with this diffusivity, so that the opposite errors on the two sides of an interface cancel before
/// they are paid. The explicit limit in 3D is 1/6.
inline constexpr double owed_diffusivity = 0.1;
/// The paper's source misses up to 3% of the latent heat in the `d2-law` study. That much, and a margin, may still be
/// owed when a short run ends.
inline constexpr double owed_share = 0.04;
/// A run is told that it does not balance past this share of the heat, the mass or the momentum that has passed through
/// it...
inline constexpr double imbalance = 0.02;
/// ...if that is also enough to change the domain's mean temperature by this much, over Tc...
inline constexpr double energy_imbalance_temperature = 0.002;
/// ...or its mean speed by this much.
inline constexpr double negligible_speed = 1e-4;

// Sound in the liquid, as its squared speed.

/// Past this adiabatic value the time correction, which looks two steps back, amplifies short sound waves.
inline constexpr double correction_sound = 0.75;
/// Past this adiabatic value the heat of compression, which comes a step late, feeds sound.
inline constexpr double damping_sound = 1.05;
/// The bulk rate that then damps it.
inline constexpr double damping_bulk_rate = 0.5;
/// Those limits are for the paper's viscosity, at rest. A SoundTrial then checks the choice in three stretches of this
/// many steps, which finds a growth of 0.0003 a step...
inline constexpr int trial_steps = 400;
/// ...and at this speed too, which boiling reaches.
inline constexpr double trial_speed = 0.05;
/// Under this viscosity D3Q19 needs the orthogonal fourth moment, or its shortest shear waves grow.
inline constexpr double orthogonal_fourth_viscosity = 0.01;
/// Resting drops diverge past these, in the `stability` study: isothermal in 2D and in 3D, and adiabatic.
inline constexpr double stiffest_in_2d = 0.5;
inline constexpr double stiffest_in_3d = 0.35;
inline constexpr double fastest_sound = 1.3;
/// Liquid with no interface in it stays at rest up to this isothermal value.
inline constexpr double stiffest_bulk = 0.6;

// The search for sigma, on a flat interface.

/// Meets Maxwell's densities for the paper's fluid. It stands in where no flat interface is stable.
inline constexpr double fallback_sigma = 1.25;
/// Regions then start with a tanh profile this wide.
inline constexpr double fallback_width = 5;
/// The secant method starts from above, because too small a sigma empties the vapor.
inline constexpr double first_sigma = 1.4;
inline constexpr double second_sigma = 1.37;
/// Near Tc the densities hardly depend on sigma, and unbounded steps would wander.
inline constexpr double largest_sigma_step = 0.2;
inline constexpr double least_sigma = 0.9;
inline constexpr double greatest_sigma = 1.6;
inline constexpr int sigma_tries = 12;
/// The search ends when the vapor's density is within this share of Maxwell's.
inline constexpr double sigma_tolerance = 1e-5;
/// `check` warns if the search ends farther off than this.
inline constexpr double sigma_warning = 0.01;
/// The interface has settled when the vapor's density changes by less than this share in 100 steps.
inline constexpr double settled_change = 1e-7;
inline constexpr int settling_steps = 40000;
/// Friction over the row's length damps its longest sound wave about critically.
inline constexpr double settling_friction = 2;

/// A closed vessel's sigma is interpolated between fits this far apart, over Tc, and between these two.
inline constexpr double sigma_spacing = 0.02;
inline constexpr double coldest_sigma_fit = 0.5, hottest_sigma_fit = 0.95;

// The bulk, whose pressure and density a run follows.

/// A cell is in the bulk if psi's slope is well under this share of the phases' difference. The tails of an interface
/// then shift the means by under a thousandth.
inline constexpr double bulk_slope = 0.002;

// Open faces and inlets.

/// An open face takes a slope of the density past this share of the phases' difference for an interface.
inline constexpr double interface_slope = 0.02;
/// The share of what leaves that an open face sends back there. With none, vapor rushes out along the contact line.
inline constexpr double outlet_resistance = 0.25;
/// Fluid that comes in faster than this meets a face that resists its spreading. Jets of vapor feed themselves from
/// 0.1.
inline constexpr double free_inflow = 0.04;
/// The face's viscous stress acts a step late, and is unstable at a viscosity of 1. Past this one it is held, by
/// letting the face resist spreading.
inline constexpr double outlet_viscosity = 1.0 / 3;
/// A phase that does not lie outside finds the face half shut at this speed. That lets sound pass.
inline constexpr double foreign_inflow = 0.002;
/// How far an inlet's pseudopotential goes toward its own phase. The whole jump would be a violent force.
inline constexpr double inlet_attraction = 0.5;

// Wetting stencils.

/// A solid's normal is smoothed with the weights (this - r^2)^2, which reach three cells: far enough to hide the
/// lattice's steps, near enough to follow a small pillar.
inline constexpr double normal_reach_squared = 11;
/// The fluid is sampled at the first depth, in quarters of a cell, at which this share of the sample is fluid.
inline constexpr double mostly_fluid = 0.45;
inline constexpr int least_depth_quarters = 2;
inline constexpr int greatest_depth_quarters = 8;
/// How far the centroid of that sample may lie from the normal. At 0.1 a drop on a slope still walks.
inline constexpr double sample_offset = 0.02;
/// Gradients off a cell's centre are fitted with the weights this - r^2, which span two cells each way.
inline constexpr double gradient_reach_squared = 2;
/// Keeps that fit regular in directions in which the cells do not spread.
inline constexpr double gradient_ridge = 1e-3;

// The phase-field model.

/// A cell whose liquid content is within this of 0 or 1 counts as pure. The noise that sound leaves in the content is
/// then not sharpened into specks, and the bulk can skip the interface's work. A passing interface leaves at most this
/// much behind.
inline constexpr double pure_band = 5e-4;
/// The distance from the interface is cut off where a phase's share falls to this, which a float can still resolve.
inline constexpr double least_share = 1e-6;
/// The most that the step from a cell's own level to the interface may change a radius by.
inline constexpr double curvature_correction = 2;
/// Along a wall the distance's slope is 1 at most. Where its tail is cut off it seems steeper.
inline constexpr double steepest_wetting_slope = 1.5;
/// The interface is kept in shape at this many times the greatest speed near it. With less, the level of one half
/// drifts from the volume. The second figure times the root of the tension, a fixed speed in SI, keeps a drop from
/// propelling itself. The upper bound is the explicit limit of diffusion in 3D, less a quarter.
inline constexpr double mobility_over_speed = 2;
inline constexpr double mobility_over_tension = 0.45;
inline constexpr double greatest_mobility = 0.125;
/// That speed is measured where each phase has at least this share.
inline constexpr double interface_share = 0.01;
/// Depths under the root of this are never resolved: the band leaves too little of a phase there.
inline constexpr double least_blend = 4e-4;
/// A phase's temperature is its heat over at least this content, which is four times the band.
inline constexpr double least_content = 2e-3;
/// The most of a cell's heat that the interface takes in a step. The sides need the rest.
inline constexpr double greatest_sink = 0.3;
/// Vapor that is released where the heat arrives tears the interface apart. So its volume is owed first, spreads with
/// this diffusivity, drifts toward the vapor at this times the fall of the liquid's share, and is released in so many
/// steps.
inline constexpr double owed_vapor_diffusivity = 0.05;
inline constexpr double owed_vapor_drift = 0.5;
inline constexpr double release_steps = 20;
/// The grid takes over from the wedge under a contact line at this thickness, plus the second figure times the blend.
inline constexpr double wedge_end = 0.3;
inline constexpr double wedge_end_by_blend = 0.9;
/// The contact line is spread over the wall to this distance from the interface. A thicker film of vapor has none.
inline constexpr double contact_line_reach = 2;
/// Liquid under vapor is a film on the wall if it slopes by less than this. The least contact angle is about as steep.
inline constexpr double flat_film_slope = 0.1;
/// The vapor's inertia is by default at least this share of the liquid's. With less, its sound rings violently.
inline constexpr double inertia_floor = 0.02;

// Nucleation sites.

/// The default radius of a seed: the least at which a bubble keeps its shape and its contact angle.
inline constexpr double seed_radius = 5;
/// The liquid that a seed displaces comes back in so many of its capillary times. In a third of that, a row of seeds
/// that lifts a pool makes the vapor ring.
inline constexpr double seed_time = 4;
/// A bubble that leaves at under this many times its seed's size has not grown there: it is the seed, coming off.
inline constexpr double seed_growth = 1.25;
/// It comes back in pure liquid, from this far outside the seed to twice as far, and by at most the second figure in
/// a cell and a step.
inline constexpr double seed_shell = 5;
inline constexpr double greatest_injection = 1e-3;
/// Steps between looks at the sites and at the fastest flow, which need all ranks.
inline constexpr int look_interval = 20;
/// A departure is counted to the nearest site that has a bubble, within so many diameters of its centre.
inline constexpr double site_reach = 1.5;
/// The contact line's own evaporation is spread over about so many cells.
inline constexpr double contact_line_width = 3;

// The automatic time step of that model.

/// The most that the vapor may be compressed, by tension, gravity or flow: its bulk modulus is a third of its inertia.
inline constexpr double vapor_compression = 0.05;
/// The tension over the vapor's inertia, which keeps capillary waves on the finest scale stable.
inline constexpr double greatest_tension = 0.1;
/// The thermal diffusivity times twice the dimension. 1 is the explicit limit, but this also sets the least depth that
/// a phase resolves.
inline constexpr double greatest_diffusion = 0.16;
/// An adaptive step keeps the flow at this speed. It starts at the second figure times the automatic step, and between
/// two looks rises by the third and falls by the fourth at the most. It never falls under the last.
inline constexpr double adaptive_speed = 0.06;
inline constexpr double first_pace = 0.25;
inline constexpr double pace_rise = 1.01;
inline constexpr double pace_fall = 0.9;
inline constexpr double least_pace = 0.01;
/// Past this viscosity, bounce-back slips.
inline constexpr double greatest_viscosity = 1.0 / 6;
/// Under this viscosity, nothing has been run for long. The coarsest bubble of the validation is about there.
inline constexpr double least_viscosity = 3e-5;
/// Before step 0 the pressure settles for so many times the domain's length in steps, with a friction of the second
/// figure over that length.
inline constexpr int pressure_settling_lengths = 8;
inline constexpr double pressure_settling_friction = 3;
/// `check` warns of a bubble's radius or a capillary length of fewer cells than these.
inline constexpr double resolved_radius = 5;
inline constexpr double resolved_capillary_length = 10;
/// Past this Jakob number by volume, growth has been checked only where the thermal layer has so many cells.
inline constexpr double greatest_jakob = 60;
inline constexpr double resolved_thermal_layer = 2;
/// Past this one, water at 1 atm and 3 K, it advises a microlayer.
inline constexpr double microlayer_jakob = 10;
/// It warns of an open face's pressure that is this share from the fluid's. Water then boils 1.4 K from its saturation.
inline constexpr double pressure_mismatch = 0.05;

// Stepping.

/// In cells a step. The lattice's speed of sound is 0.58, so a faster flow has diverged.
inline constexpr double speed_limit = 0.8;
/// Steps between sums of the mass and of the bulk's pressure, which need all ranks. They change slowly.
inline constexpr int mass_interval = 50;
/// In single precision a steady flow leaks up to 2e-9 of its mass a step. This share is the least that a float can
/// take back.
inline constexpr double tolerated_leak = 1e-6;
/// The fastest decay of a mode in one substep: a tenth under the limits of Runge-Kutta, 2.78, and of Euler, 2.
inline constexpr double runge_kutta_rate = 2.5;
inline constexpr double euler_rate = 1.8;
/// A run that needs more substeps has all but diverged, and should get there soon.
inline constexpr double most_substeps = 10000;

// Analysis and warnings.

/// A cell this share of the phases' difference from the mid density is taken for bulk, with no contour in it.
inline constexpr double contour_band = 0.4;
/// Vapor fewer cells across than an interface is wide is a wisp left by a pinch-off, not a departing bubble.
inline constexpr double smallest_departure = 3;
/// Free vapor within this many cells of where free vapor last was has moved there, and has not nucleated.
inline constexpr int wisp_travel = 6;
/// A hot spot fewer cells across loses its heat to a cold wall beside it, and only warms the liquid.
inline constexpr double narrowest_heater = 10;
/// A contact line's heat flow is a percent low for each so many cells that heat travels between the lattice's
/// collisions.
inline constexpr double heat_path_for_a_percent = 10;
/// Past this, finite differences are chosen, so that the error stays under 2%.
inline constexpr double longest_heat_path = 15;
/// A sweep's point is not steady if the means of its two halves differ by more than this share, and by more than the
/// second figure times their standard error...
inline constexpr double steady_drift = 0.02;
inline constexpr double steady_errors = 3;
/// ...or if it varies by that share, and so slowly that it holds fewer independent samples than this.
inline constexpr double steady_samples = 5;
/// A relaxation rate past this leaves too little damping.
inline constexpr double highest_rate = 1.9;

} // namespace ebullio::detail::thresholds
