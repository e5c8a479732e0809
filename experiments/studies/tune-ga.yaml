# The paper's genetic algorithm, tuned: critnode tune tune-ga
name: Tuning the paper's GA
instances:
  - graph: {name: scale-free, nodes: 150, edges: 300, seed: [1, 2, 3]}
    problem: &problems [{name: cnp, budget: 15%}, {name: cc-cnp, max_size: 8}]
  - graph: {name: erdos-renyi, nodes: 150, edges: 250, seed: [1, 2, 3]}
    problem: *problems
  - graph: {name: watts-strogatz, nodes: 120, degree: 4, seed: [1, 2, 3]}
    problem: *problems
strategies:
  ga:
    name: ga
    population: {between: [5, 300], log: true}
    selection: {name: tournament, size: {between: [1, 8]}}
    crossover: {name: parameterized-uniform, bias: {between: [0.5, 0.95]}}
    mutation: {name: bit-flip, rate: {between: [0.001, 0.3], log: true}}
stop: {max_evaluations: 1000}
tune: {runs: 600}
