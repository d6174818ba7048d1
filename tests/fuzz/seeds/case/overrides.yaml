physics: general
mesh: {box: {lower: [0, 0], upper: [1, 1], cells: 2}}
degree: 2
materials: {default: {mass: 1, stiffness: [[2, x], [x, 1]]}}
boundaries: neumann
sources: [{at: [0, 0], wavelet: {type: ricker, frequency: 2}}]
%%
sources[0].wavelet.formula=t
%%
boundaries.xmin.type=dirichlet
%%
degree=null
%%
penalty.value.default=3
