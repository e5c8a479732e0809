# Arulselvan, Commander, Pardalos and Shylo, "Managing network risk via critical node
# identification" (2007), Table 2.
# Its graphs were not published. These have the same sizes, so its values do not carry over.
name: "Table 2: CNP on scale-free graphs"
x-budget: &budget {max_evaluations: 10000}
instances:
  - name: n=75 m=140
    graph: {name: scale-free, nodes: 75, edges: 140}
    problem: {name: cnp, budget: [20, 25, 30]}
  - name: n=75 m=210
    graph: {name: scale-free, nodes: 75, edges: 210}
    problem: {name: cnp, budget: [25, 30, 35]}
  - name: n=75 m=280
    graph: {name: scale-free, nodes: 75, edges: 280}
    problem: {name: cnp, budget: [33, 35, 37]}
  - name: n=100 m=194
    graph: {name: scale-free, nodes: 100, edges: 194}
    problem: {name: cnp, budget: [25, 30, 35]}
  - name: n=100 m=285
    graph: {name: scale-free, nodes: 100, edges: 285}
    problem: {name: cnp, budget: [40, 42, 45]}
  - name: n=100 m=380
    graph: {name: scale-free, nodes: 100, edges: 380}
    problem: {name: cnp, budget: [45, 47, 50]}
  - name: n=125 m=240
    graph: {name: scale-free, nodes: 125, edges: 240}
    problem: {name: cnp, budget: [33, 40, 45]}
  - name: n=150 m=290
    graph: {name: scale-free, nodes: 150, edges: 290}
    problem: {name: cnp, budget: [40, 50, 60]}
  - name: n=150 m=435
    graph: {name: scale-free, nodes: 150, edges: 435}
    problem: {name: cnp, budget: [61, 65, 67]}
strategies:
  exact: {name: exact, warm_start: multistart, stop: {max_evaluations: 1e6}}
  heuristic: constructive
  heuristic+restarts: {name: multistart, improve: null, stop: *budget}
  heuristic+ls: {name: multistart, stop: *budget}
seeds: 1
