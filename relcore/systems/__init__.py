"""Whole machines: block diagrams and fault trees, on one exact engine.

A ``System``, a ``FaultTree`` and a ``Network`` hold only what a user calls. The work is done by their ``compiled``
part (``systems/compiled.py``), through which simulation, sensitivity, advice and charts see the model.
``Fleet.records``, ``EventLog.detail`` and ``Paths.arrays`` play the same part. These four are for relcore's own
modules, and may change.

- A formula, with constants and repeats removed: ``logic``.
- Gates merged, common inputs factored out, modules found: ``modules``.
- Four variable orders race on a small allowance of nodes, and the furthest get more: ``orders``, ``building``.
- OxiDD builds the diagrams, in a process of its own: ``worker``, ``process``.
- The modules are joined as flat arrays, which NumPy evaluates a layer at a time: ``forest``, ``diagram``.
- Cut sets and importance, only when asked for: ``cuts``, ``structure``.

One OxiDD operation can run for hours and cannot be interrupted, so only a process can be held to a budget of time. It
ends after 30 idle seconds. The modules that a fault tree loads use ``import scipy``, which loads each part on first
use.

A network does not go through OxiDD: ``networks/frontier.py`` writes the same flat arrays directly. It and the kernels
of ``systems/simulation`` are compiled by numba on first use, and release the interpreter's lock, so threads use all
cores. numba's cache follows only a kernel's own file: after changing one that it calls, delete that folder's
``__pycache__``.

A network's nodes are taken in an order that keeps the frontier narrow. A compiled pass then builds each consumer's
diagram, with a state for each way in which the frontier's nodes can reach each other, the sources and the consumer.
"""
