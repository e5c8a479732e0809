name: contamination
plugins: [contamination.py]
instances:
  - graph: lesmis
    problem: {name: cnp, budget: 10, delete: [nodes, edges], objective: {name: contamination, chance: [0.01, 0.1]}}
strategies: {auto: auto, betweenness: betweenness}
seeds: 2
stop: {max_evaluations: 1000}
