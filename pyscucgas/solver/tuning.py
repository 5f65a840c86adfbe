"""The sizes, budgets and shares that steer the solver. The constants of one formula stand beside that formula."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Tuning:
    """None of these changes what a valid schedule is.

    A "share of the gap" multiplies `--gap`, and a "share of the price" multiplies the wells' mean price.
    """

    # ---- The choice of method
    joint_size: int = 30_000  # (gas nodes)² × time steps up to which `auto` solves both networks as one LP
    far_gap: float = 0.1  # if consensus stalls beyond this on such a network, the run begins again as one LP

    # ---- The Benders loop
    mip_share: float = 0.8  # of the gap; the rest is left for what the cuts miss
    quick_unit_hours: int = 300  # up to here, a first MIP takes less time than a subproblem
    first_node_limit: int = 1000  # for a MIP that runs before there is any schedule
    most_cuts: int = 5  # if these have not closed the gap, a small gas network goes into the master whole
    progress: float = 0.8  # consensus tries a commitment again while its gap falls below this share of the last
    few_flows: int = 3000  # states × pipes × steps of a gas network that is small enough for a MIP

    # How right a subproblem's cost must be: a share of the gap, and the least and the greatest share of the cost.
    relaxed_accuracy: tuple[float, float, float] = (0.5, 1e-4, 1e-3)
    dispatch_accuracy: tuple[float, float, float] = (0.2, 2e-7, 2e-4)
    rounds_accuracy: tuple[float, float, float] = (0.05, 2e-7, 4e-4)  # of a dispatch by consensus

    # ---- The grid
    # An hour in which a flow is this near its limit comes along with a violated one, and spares a round.
    near_limit: float = 0.9
    least_lines: int = 5  # the worst lines of each hour that a round takes in; later rounds take as many as are there
    binding_limit: float = 0.99  # of the forecast's limits, only those that its flows come this near are kept
    dense_terms: float = 4.0  # × (buses + 2 lines): the shift factors in a step beyond which Kirchhoff's laws take over
    many_plant_buses: int = 200  # with more, and if they are most of the buses, those laws are used from the start
    many_limits: int = 30  # in a step; from here on, a large master begins with the interior point method
    few_buses: int = 12  # up to here, pooling the load buses saves nothing
    # Buses that may leave the pool for each hour of a round; later rounds take as many as have left.
    least_released: int = 10

    # ---- Unit commitment
    # Of the undecided unit-hours, settled in each step of a dive; longer steps cost more than they save.
    dive_share: float = 0.15
    many_unit_hours: int = 2000  # from here on, one LP takes longer than a MIP over its undecided units
    few_undecided: int = 10  # units; with more, a gas case's dive is far quicker than that MIP
    slow_unit_hours: int = 5000  # from here on, a gas case's master starts cold from forecast line limits too
    close_gap: float = 2e-3  # within this, another relaxation with more line limits would gain too little
    partial_share: float = 0.5  # of the gap: what a search among some of the units may leave open
    partial_node_limit: int = 200
    partial_rounds: int = 4  # at most, each with the line limits that the last one broke

    # ---- Prices
    probe_work: int = 20_000  # solves for single prices × elements × steps
    most_probes: int = 48

    # ---- Gas outages
    outage_share: float = 0.15  # of the gap: what the inactive outages may cost together
    far_behind: float = 0.2  # an outage that costs less than this share of the worst one waits for the next screening

    # ---- The SLP
    # Iterations, after which flows are damped and directions forced although the cost still moves.
    insist_after: int = 8
    stop_turning_after: int = 12  # iterations, after which two-way devices keep their directions
    nearly_valid: float = 0.1  # the flow error from which quadratic steps are solved to the end
    take_any_valid_after: int = 30
    give_up_after: int = 100
    off_planes_patience: int = 25  # iterations on end off the planes, after which an edit is taken to be infeasible
    harmless_damping: float = 1e-3  # share of the price; more would show in the duals

    # ---- The search over scenarios
    least_bundle: int = 5  # scenarios in one MIP
    bundle_unit_hours: int = 1200  # a small case has as many more as make up this size
    bundle_share: float = 0.5  # of the gap: what the search of a bundle may leave open
    first_bundle_gap: float = 0.01  # of the search for an early schedule
    quick_start_share: float = 0.1  # of the gap: what a scenario's search among its quick-start units may leave open
    scenario_iterations: int = 12  # at most, for one commitment in one scenario
    open_size: int = 150_000  # (buses + gas nodes) × steps of the scenarios that keep their problems between rounds
    most_open_on_ampl: int = 6

    # ---- The modes of devices that work both ways or can shut
    most_choices: int = 300  # devices × states × steps whose modes a MIP reconsiders
    mode_node_limit: int = 300
    reconsiderations: int = 3
    held_start_flows: int = 4000  # starts with held directions × states × pipes × steps; there is always one start
    most_held_starts: int = 16

    # ---- Consensus
    quick_flows: int = 50_000  # states × pipes × steps up to which a run is too short to need an early schedule
    many_pipes: int = 1000  # with more, quadratic steps find the steady start in a quarter of the time
    weight: float = 0.02  # ρ times a typical unit's full fuel, as a share of the price
    power_weight: float = 10.0  # the power block's ρ, in those of an outage
    over_relaxation: float = 1.6  # of the outages; the power block is too stiff to gain by it
    first_piece: float = 1e-4  # share of the price: the slope of the first piece of the power block's square
    square_pieces: int = 9
    leeway: float = 0.1  # of the rounds' tolerance: by how much the gas blocks together may miss their optima
    most_rounds: int = 150
    closing_rounds: int = 20  # at most, in which ρ grows until the copies meet
    shed_share: float = 0.03  # of what is left between the copies: how much is reckoned to be shed in the end
    firmness: float = 300.0  # how much harder the power block is pulled to the schedule's fuel than in a round
    most_overshoot: float = 16.0  # of the way to a fuel that a user's rule allows; it doubles with each try


USUAL_TUNING = Tuning()
