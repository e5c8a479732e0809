# Do critical nodes also hold back an epidemic? critnode run epidemic
# In results.csv, compare epidemic_threshold with before.epidemic_threshold: higher is safer.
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
seeds: 5
stop: {max_evaluations: 20000}
