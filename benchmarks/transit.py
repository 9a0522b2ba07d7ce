"""The elastic icebreaker transit: the compiled loop against the fastest `solve_ivp` method at the same accuracy.

Run it as `python -m benchmarks.transit`.
"""

from benchmarks.peers import best_time, fastest_solve_ivp, one_core, worst_error
from icemill import load_case
from icemill.cases.assembly.transit import read_transit
from icemill.cases.inputs import Inputs
from icemill.dynamics.stepping.integrator import integrate
from icemill.dynamics.transit import solve_transit, transit_problem

TARGET = 200
# The accuracy that the default settings promise. SciPy need be no closer than this, though the compiled loop is.
PROMISED = 0.005


@one_core()
def compare(method: str) -> None:
    print(f"transit.method = {method}")
    transit = read_transit(Inputs(load_case("icebreaker", {"transit.method": method})))
    problem, _ = transit_problem(transit)
    outputs = slice(problem.system.first_output, None)
    converged = integrate(problem, 2e-5).peak[outputs]

    solved = solve_transit(transit)
    error = worst_error(solved.solution.peak[outputs], converged)
    whole = best_time(lambda: solve_transit(transit), 20)
    one_pass = best_time(lambda: integrate(problem, solved.solution.step), 20)
    print(f"compiled, step {solved.solution.step * 1e3:.2f} ms: error {error:.3%}, estimated {solved.errors[0]:.3%}")
    print(f"  {one_pass * 1e3:.2f} ms for the integration; {whole * 1e3:.2f} ms with set-up and error estimate")

    print(f"solve_ivp, peaks within {PROMISED:.1%}:")
    peer, bare = fastest_solve_ivp(problem, converged, PROMISED, spacing=1e-3)
    ratios = f"{peer.seconds / one_pass:.0f} times the integration, {peer.seconds / whole:.0f} times the whole"
    print(f"=> {peer.setting}: {ratios} (target {TARGET})")
    print(f"If its equations cost nothing, {bare.setting}: {bare.seconds / one_pass:.0f} times the integration")


if __name__ == "__main__":
    # Under `paper` the blades mill all the way. Under `fleet` they rest in level ice, where SciPy takes long steps.
    compare("paper")
    compare("fleet")
