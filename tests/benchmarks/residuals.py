"""How often the residual checks reject a right model.

python tests/benchmarks/residuals.py
"""

import numpy as np

from aftershock.models import decay
from aftershock.models.completeness import Threshold
from aftershock.models.omori import OmoriSpec, fit_omori
from aftershock.models.omori_likelihood import OmoriData
from aftershock.models.residuals import analyse_residuals
from aftershock.models.standards import OMI

C, P, END, DATA_END = 0.03, 1.1, 10.0, 30.0


def trial(rng, events, refit):
    """An Omori sequence with `events` expected in the fitted period, under the true model or its own fit."""
    k = events / decay.integral(0.0, C, P, 0.0, END)
    last = float(k * decay.integral(0.0, C, P, 0.0, DATA_END))
    taus = np.sort(rng.uniform(0, last, rng.poisson(last)))
    if not refit:
        return analyse_residuals(taus, events, last, drift=0.0)
    times = (taus / k * (1 - P) + C ** (1 - P)) ** (1 / (1 - P)) - C
    fitted = times[times <= END]
    data = OmoriData(fitted, np.full(len(fitted), 3.4), Threshold.constant(3.0, 0, END, 0.1), np.zeros(1))
    taus = fit_omori(data, OmoriSpec("free", OMI)).cumulative(np.r_[times, END, DATA_END])
    return analyse_residuals(taus[:-2], *taus[-2:])


def main():
    rng = np.random.default_rng(0)
    for refit, trials in ((False, 3000), (True, 1000)):
        for events in (50, 300, 2000):
            results = [trial(rng, events, refit) for _ in range(trials)]
            failed = np.mean([result.passed is False for result in results])
            print(f"{'refitted' if refit else 'true'} model, {events} events, {trials} trials: {failed:.1%} fail")
            for level in (0.05, 0.01):
                rates = {}
                for name in results[0].checks:
                    values = [result.checks[name].p_value for result in results]
                    rates[name] = np.mean([value is not None and value < level for value in values])
                print(f"  under {level}:", ", ".join(f"{name} {rate:.1%}" for name, rate in rates.items()))


if __name__ == "__main__":
    main()
