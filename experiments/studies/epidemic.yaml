# Do critical nodes also hold back an epidemic? critnode run epidemic
# A higher threshold is safer; results.csv also has that of the intact graph.
name: Epidemic threshold of critical nodes and of the centrality baselines
instances:
  - graph: [karate, lesmis, davis]
    problem: {name: cnp, budget: [5%, 10%, 20%], epidemic: true}
  - graph: {name: scale-free, nodes: 500, edges: 1000}
    problem: {name: cnp, budget: [5%, 10%, 20%], epidemic: true}
strategies:
  critical-nodes: auto
  degree: degree
  adaptive-degree: adaptive-degree
  betweenness: betweenness
  pagerank: pagerank
  random: random
tabulate: [epidemic_threshold]
seeds: 5
stop: {max_evaluations: 20000}
