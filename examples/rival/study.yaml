# It needs `pip install cndetector`, or the extra `benchmark`.
name: critnode beside CNDetector
instances:
  - graph: lesmis
    problem: {name: cnp, budget: 10}
  - graph: {name: watts-strogatz, nodes: 500, degree: 4, seed: 1}
    problem: {name: cnp, budget: 15%}
  - graph: {name: erdos-renyi, nodes: 500, edges: 750, seed: 1}
    problem: {name: cnp, budget: 15%}
strategies:
  auto: auto
  cndetector:
    name: command
    run: ["{python}", ./run_cndetector.py, "{edges}", "{nodes}", "{budget}", "{seconds}", "{seed}", "{threads}", "{answer}"]
    grace: 5  # it looks at its clock seldom
seeds: 3
stop: {time_limit: 2}
