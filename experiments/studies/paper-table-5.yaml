# Arulselvan, Commander, Pardalos and Shylo, "Managing network risk via critical node
# identification" (2007), Table 5.
# Its graphs were not published. These have the same sizes, so its values do not carry over.
name: "Table 5: CC-CNP on larger scale-free graphs"
x-budget: &budget {max_evaluations: 3000}
instances:
  - name: n=75 m=140
    graph: {name: scale-free, nodes: 75, edges: 140}
    problem: {name: cc-cnp, max_size: [5, 8, 10]}
  - name: n=75 m=210
    graph: {name: scale-free, nodes: 75, edges: 210}
    problem: {name: cc-cnp, max_size: [5, 8, 10]}
  - name: n=75 m=280
    graph: {name: scale-free, nodes: 75, edges: 280}
    problem: {name: cc-cnp, max_size: [5, 8, 10]}
  - name: n=100 m=194
    graph: {name: scale-free, nodes: 100, edges: 194}
    problem: {name: cc-cnp, max_size: [5, 10, 15]}
  - name: n=100 m=285
    graph: {name: scale-free, nodes: 100, edges: 285}
    problem: {name: cc-cnp, max_size: [5, 10, 15]}
  - name: n=100 m=380
    graph: {name: scale-free, nodes: 100, edges: 380}
    problem: {name: cc-cnp, max_size: [5, 10, 15]}
  - name: n=125 m=240
    graph: {name: scale-free, nodes: 125, edges: 240}
    problem: {name: cc-cnp, max_size: [5, 10, 15]}
  - name: n=150 m=290
    graph: {name: scale-free, nodes: 150, edges: 290}
    problem: {name: cc-cnp, max_size: [5, 10, 15]}
  - name: n=150 m=435
    graph: {name: scale-free, nodes: 150, edges: 435}
    problem: {name: cc-cnp, max_size: [5, 10, 15]}
strategies:
  ga: {name: ga, stop: *budget}
  comalg: constructive
  comalg+ls: {name: multistart, stop: *budget}
seeds: 1
