"""Serving the dashboards with Voilà, and opening them in JupyterLab.

These are the settings, each with its reason:

- Own template, installed as shared data. Voilà's pages load style sheets from another host, which stalls behind a
  firewall.
- The template sets the ``_xsrf`` cookie. Without it a closing tab cannot end its kernel. Kernels with no connection
  also end after two idle minutes.
- Own chart widget, and ``jupyterlab-plotly`` denied. Plotly's widget sends 5 MB with each figure, and does not follow
  its container.
- State in the fragment. A preheated kernel does not know its visitor's address, and JupyterLab drops a query string.
- Kernels are forked from one warm process, which has rehearsed relcore's own pages. Imports take seconds and 200 MB.
  That process never holds a visitor's data.
- Five pages are preheated, and none in ``serve DIR``. Each holds memory, and would show a user's notebook as it was
  before the last edit.
- Voilà's scripts come as one file, and Plotly's chart types load when needed. Each saves about half a second.
- The kernel's socket sends at once (``TCP_NODELAY``). A slider's reply is several messages, and TCP can hold the later
  ones for 40 ms.
- Nearly two minutes for a kernel's start and a cell's output. After Voilà's 4 s, a busy server would send a blank page.
- Uploads come in 4 MB pieces. Jupyter closes a websocket on a message over 10 MB.
- A gate before all routes checks the ``Host`` header and the login. Some of Voilà's routes have no check, and its login
  form drops the fragment.
- No files served, no ``voila.py`` read. Either would reach beyond the notebooks.
- Only the server's own Python, and a fixed port. A stray kernel may lack relcore, and links name the port.
"""
