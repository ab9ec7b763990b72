"""The planner and the searches against the full grid of mixes."""

from itertools import product

import numpy as np
import pytest
from small_studies import FEATURES, random_study, study_of, trials_of

from bidgame import InfeasibleError, InputError, Unit
from bidgame.investment import builtin, variants
from bidgame.investment.entry_exit import adapt
from bidgame.investment.operation import Operator
from bidgame.investment.planner import plan, plan_continuous
from bidgame.investment.ranking import Ranking
from bidgame.investment.score import Earnings, Score
from bidgame.investment.screening import screen
from bidgame.investment.search import search
from bidgame.investment.spread import near_optimal
from bidgame.investment.trials import Trials


def grid(study):
    return list(product(*(range(fewest, most + 1) for fewest, most in zip(study.fewest, study.most, strict=True))))


def break_even_mixes(study, scores):
    def stays(mix, k):
        larger = tuple(count + (j == k) for j, count in enumerate(mix))
        nobody_leaves = mix[k] == 0 or scores[mix].earnings[k].recovery_ratio >= 1 - 1e-9
        return nobody_leaves and (larger not in scores or scores[larger].earnings[k].recovery_ratio <= 1 + 1e-9)

    return [mix for mix in scores if all(stays(mix, k) for k in study.thermal)]


@pytest.mark.parametrize("seed", range(8))
def test_planner_and_search_match_the_full_grid(seed):
    study, pricing = random_study(seed), ("fixed", "relaxed")[seed % 2]
    scores = trials_of(study, pricing).scores(grid(study), pricing)
    trials = trials_of(study, pricing)
    ranking = Ranking(trials.operator)
    reference = plan(trials, ranking)
    assert reference.total_cost == pytest.approx(min(score.total_cost for score in scores.values()))

    found, kept = search(trials, ranking, pricing, reference, box=0, within=10), break_even_mixes(study, scores)
    assert found.complete
    assert [score.total_cost for score in found.kept[:1]] == pytest.approx(
        sorted(scores[m].total_cost for m in kept)[:1]
    )
    assert all(ranking.bound(mix, mix) <= score.total_cost for mix, score in scores.items())
    assert sorted(score.mix for score in search(trials, ranking, pricing, reference, box=4).kept) == sorted(kept)


def test_most_mixes_are_ruled_out_unsolved():
    study = variants.first_hours(builtin.solar_year(), 72)
    trials = trials_of(study)
    found = plan(trials, Ranking(trials.operator))
    assert trials.solved < 100 < 100_000 < np.prod(study.most)
    around = product([1], *(range(max(count - 3, 0), count + 4) for count in found.mix[1:]))
    assert found.total_cost == min(trials.costs(around).values())


def test_a_search_says_how_far_it_got():
    trials = trials_of(builtin.toy_day(), "ip")  # no unit ever has a margin
    ranking = Ranking(trials.operator)
    reference = plan(trials, ranking)
    thorough = search(trials, ranking, "ip", reference, box=0, within=0.02)
    assert (thorough.kept, thorough.complete) == ([], True)
    assert thorough.examined_up_to == pytest.approx(1.02 * reference.total_cost)
    cut_short = search(trials, ranking, "ip", reference, box=0, max_mixes=4)
    assert not cut_short.complete
    assert cut_short.examined_up_to < thorough.examined_up_to


@pytest.mark.parametrize("feature", FEATURES)
def test_the_planners_models_agree(feature):
    study = random_study(3, feature, periods=4)
    trials = trials_of(study, engine="milp")
    ranking = Ranking(trials.operator)
    by_unit, fractional = plan(trials, ranking, "units"), plan_continuous(trials.operator)
    assert by_unit.total_cost == pytest.approx(plan(trials, ranking).total_cost)
    rivals = trials.costs(mix for batch in ranking.batches(lambda: by_unit.total_cost) for mix in batch)
    assert by_unit.total_cost == pytest.approx(min(rivals.values()))
    assert by_unit.total_cost == pytest.approx(rivals[by_unit.mix])
    assert fractional.total_cost <= by_unit.total_cost * (1 + 1e-9)
    free = [k for k in study.thermal if fractional.units[k] < study.most[k] - 1e-6]
    assert fractional.margin[free] == pytest.approx((study.annuity * fractional.units)[free], abs=0.1)


def test_clusters_are_refused_where_ramps_bind():
    trials = trials_of(random_study(0, "ramps"))
    with pytest.raises(InputError, match="mid has ramp limits"):
        plan(trials, Ranking(trials.operator), "clustered")


@pytest.mark.parametrize("seed", range(3))
def test_screening_equals_the_planner_without_commitment(seed):
    random = np.random.default_rng(seed)
    units = [
        Unit(name=name, max_mw=50, cost_per_mwh=cost, no_load_cost=90)
        for name, cost in zip("abc", (8, 40, 95), strict=True)
    ]
    units.append(Unit(name="wind", max_mw=300, cost_per_mwh=0, available_mw=tuple(random.uniform(0, 300, 30))))
    study = study_of(units, {"a": 3e5, "b": 1.2e5, "c": 6e4}, random.uniform(100, 900, 30), value_of_lost_load=300)
    curves, found = screen(study), plan_continuous(Operator(study))
    assert curves.total_cost == pytest.approx(found.total_cost)
    assert curves.capacity_mw[study.thermal] == pytest.approx(50 * found.units[study.thermal])


@pytest.mark.parametrize("engine", ["auto", "milp"])
def test_no_mix_can_follow_the_load(engine):
    unit = Unit(name="block", max_mw=100, min_mw=90, cost_per_mwh=10)
    trials = trials_of(study_of([unit], {"block": 1000}, [100, 150]), engine=engine)
    with pytest.raises(InfeasibleError, match="No mix up to 3 block can follow the load"):
        plan(trials, Ranking(trials.operator))


def scripted(shares):
    """Trials of two technologies whose profit shares, by mix, come from a table."""

    def score(trial):
        money = dict.fromkeys(Score.__annotations__, 0.0)
        earnings = [dict.fromkeys(Earnings.__annotations__, share) for share in shares.get(trial.mix, (-1, -1))]
        return Score(**money | {"mix": trial.mix, "earnings": tuple(Earnings(**each) for each in earnings)})

    units = [Unit(name=name, max_mw=1, cost_per_mwh=1) for name in "ab"]
    study = study_of(units, {"a": 1, "b": 1}, [5], value_of_lost_load=9)
    return Trials(Operator(study), {}, lambda _, trials: map(score, trials))


def test_entry_and_exit_notices_a_loop():
    # An entrant of b drives out a unit of a, and then does not last.
    trials = scripted({(1, 1): (0.1, -0.2), (1, 0): (0.1, 0), (2, 0): (0.1, 0), (2, 1): (-0.2, 0.1)})
    found = adapt(trials, "any", (2, 1))
    assert [score.mix for score in found.path] == [(2, 1), (1, 1), (1, 0), (2, 0), (2, 1)]
    assert (found.ended, found.loop_from) == ("loop", 0)


def test_entry_and_exit_stops_inside_the_band():
    found = adapt(scripted({(2, 1): (-0.2, 0.0), (1, 1): (0.04, -0.04)}), "any", (2, 1), band=0.05)
    assert (found.ended, found.path[-1].mix) == ("in-band", (1, 1))


def test_near_optimal_commitments_differ_and_stay_within_the_tolerance():
    study = variants.first_hours(builtin.solar_year(), 96)
    operator, mix = Operator(study), study.mix({"Nuclear": 12, "CCGT": 40, "OCGT": 50})
    best, *others = sample = list(near_optimal(operator, mix, 12, 2e-4))
    assert len({operation.dispatch.on.tobytes() for operation in sample}) == 12
    assert all(0 <= other.dispatch.cost / best.dispatch.cost - 1 + 1e-12 <= 2e-4 for other in others)
    assert [each.total_cost for each in near_optimal(operator, mix, 12, 2e-4)] == [each.total_cost for each in sample]
