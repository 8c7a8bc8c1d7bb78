# Inspect 40 m of quay wall in three lanes, round its piles, and come back to the ladder.
name: Quay inspection
bounds: { min: [-10, -14, -7], max: [50, 6, 0] }
start: { position: [-2, -3, -1.5], heading: 90 }
vehicle: { profile: bluerov2 }
goals:
  - name: North quay
    inspect: { line: [[0, 0.6], [40, -0.4]], distance: 1.5, z: [-6.5, -0.5], spacing: 2 }
  - home: { radius: 1 }
world:
  boxes:
    - { min: [-8, 0, -8], max: [48, 4, 1] }
    - { min: [5, -0.5, -8], max: [5.5, 0, 1] }
    - { min: [12, -0.5, -8], max: [12.5, 0, 1] }
    - { min: [19, -0.5, -8], max: [19.5, 0, 1] }
    - { min: [26, -0.5, -8], max: [26.5, 0, 1] }
    - { min: [33, -0.5, -8], max: [33.5, 0, 1] }
