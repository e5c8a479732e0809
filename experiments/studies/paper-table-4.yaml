# Arulselvan, Commander, Pardalos and Shylo, "Managing network risk via critical node
# identification" (2007), Table 4.
# Its graphs were not published. These have the same sizes, so its values do not carry over.
name: "Table 4: CC-CNP on small scale-free graphs"
x-budget: &budget {max_evaluations: 10000}
instances:
  - name: n=20 m=45
    graph: {name: scale-free, nodes: 20, edges: 45}
    problem: {name: cc-cnp, max_size: [2, 4, 8]}
  - name: n=25 m=60
    graph: {name: scale-free, nodes: 25, edges: 60}
    problem: {name: cc-cnp, max_size: [2, 4, 8]}
  - name: n=30 m=50
    graph: {name: scale-free, nodes: 30, edges: 50}
    problem: {name: cc-cnp, max_size: [2, 4, 8]}
  - name: n=30 m=75
    graph: {name: scale-free, nodes: 30, edges: 75}
    problem: {name: cc-cnp, max_size: [4, 6, 10]}
  - name: n=35 m=60
    graph: {name: scale-free, nodes: 35, edges: 60}
    problem: {name: cc-cnp, max_size: [2, 4, 6]}
  - name: n=40 m=70
    graph: {name: scale-free, nodes: 40, edges: 70}
    problem: {name: cc-cnp, max_size: [2, 4, 6]}
  - name: n=45 m=80
    graph: {name: scale-free, nodes: 45, edges: 80}
    problem: {name: cc-cnp, max_size: [2, 4, 6]}
  - name: n=50 m=135
    graph: {name: scale-free, nodes: 50, edges: 135}
    problem: {name: cc-cnp, max_size: [2, 4, 6]}
strategies:
  exact: {name: exact, warm_start: multistart, stop: {max_evaluations: 1e6}}
  ga: {name: ga, stop: *budget}
  comalg: constructive
  comalg+ls: {name: multistart, stop: *budget}
seeds: 1
