"""The emulator of the paper, for hop counts on undirected planar graphs.

"The paper" is Chang, Gawrychowski, Mozes and Weimann, "Near-Optimal Distance Emulator for Planar
Graphs", ESA 2018. Its idea is that the distances from a face to a walk form a matrix with so much
structure that a small graph, a *gadget*, can stand in for all of them. The graph is cut along short
curves, and gadgets carry the distances between the curves.

Start reading at ``theorem.py``. ``doc/guide/paper.rst`` names the file for each lemma, and lists
where the code departs from the published text, and why.
"""
