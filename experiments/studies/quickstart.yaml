# A first comparison, on graphs that need no download: critnode run quickstart
name: Quick start
instances:
  - graph: [karate, lesmis]
    problem: {name: cnp, budget: [10%, 20%]}
  - graph: {name: scale-free, nodes: 150, edges: 290}
    problem: {name: cc-cnp, max_size: [5, 10]}
strategies:
  degree: adaptive-degree
  multistart: multistart
  ga: {name: ga, population: 20}
  hybrid: {name: ga, population: 20, improve: two-exchange}
seeds: 5
stop: {max_evaluations: 500}
