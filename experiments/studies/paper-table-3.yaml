# Arulselvan, Commander, Pardalos and Shylo, "Managing network risk via critical node
# identification" (2007), Table 3. The published values are its GA's.
name: "Table 3: CC-CNP on the terrorist network"
x-budget: &budget {max_evaluations: 10000}
instances:
  - name: krebs
    graph: krebs
    problem: {name: cc-cnp, max_size: [3, 4, 5, 8, 10]}
    published: [21, 17, 15, 13, 11]
strategies:
  exact: {name: exact, warm_start: multistart, stop: {max_evaluations: 1e6}}
  ga: {name: ga, stop: *budget}
  comalg: constructive
  comalg+ls: {name: multistart, stop: *budget}
seeds: 3
