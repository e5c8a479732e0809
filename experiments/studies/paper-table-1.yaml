# Arulselvan, Commander, Pardalos and Shylo, "Managing network risk via critical node
# identification" (2007), Table 1. The published values are its optima.
name: "Table 1: CNP on the terrorist network"
x-budget: &budget {max_evaluations: 10000}
instances:
  - name: krebs
    graph: krebs
    problem: {name: cnp, budget: [20, 15, 10, 9, 8, 7]}
    published: [20, 61, 169, 214, 282, 327]
strategies:
  exact: {name: exact, warm_start: multistart, stop: {max_evaluations: 1e6}}
  heuristic: constructive
  heuristic+restarts: {name: multistart, improve: null, stop: *budget}
  heuristic+ls: {name: multistart, stop: *budget}
seeds: 3
