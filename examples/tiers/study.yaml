name: One objective at each tier
plugins: [triangles.py]
instances:
  - graph: {name: watts-strogatz, nodes: 300, degree: 8, seed: 1}
    problem: {name: cnp, budget: 10%, objective: [triangles, triangles-with-gains, triangles-with-state]}
strategies: {auto: auto, degree: degree}
seeds: 2
stop: {time_limit: 0.5}
