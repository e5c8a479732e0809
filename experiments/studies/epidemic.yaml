# Whom to vaccinate? critnode run epidemic
# Every answer is judged by the same simulated outbreaks, from one person at random. So the
# table of means in the report has the mean number of cases, whatever a strategy minimised.
# A second table has the epidemic threshold, of which a higher one is safer.
name: Mean outbreak after vaccinating by pairs, spectral radius, outbreak and the centralities
instances:
  - graph: [karate, lesmis]
    problem: &doses
      name: cnp
      budget: [5%, 10%, 20%]
      objective: {name: outbreak, chance: [0.15, 0.4]}
      epidemic: true
  - graph: {name: scale-free, nodes: 500, edges: 2000}
    problem: *doses
  - graph: {name: watts-strogatz, nodes: 500, degree: 8, rewiring: 0.1}
    problem: *doses
strategies:
  outbreak: auto
  pairs: {name: by-objective, objective: pairs}
  spectral-radius: {name: by-objective, objective: spectral-radius}
  degree: degree
  adaptive-degree: adaptive-degree
  betweenness: betweenness
  pagerank: pagerank
  random: random
baseline: degree
tabulate: [epidemic_threshold]
seeds: 3
stop: {time_limit: 2}
