"""A dashboard: controls, the values computed from them, and the views of those."""

import atexit
import gc
import os
import threading
from collections.abc import Callable, Mapping
from functools import wraps
from pathlib import Path
from typing import Any, TypeVar

import ipywidgets as widgets

from relcore.errors import InputError, listed
from relcore.io.tables.questions import OpenQuestions
from relcore.ui import link, parts, views
from relcore.ui.catalogue import navigation
from relcore.ui.control import Control
from relcore.ui.controls import Plain
from relcore.ui.data_step import LifeDataInput
from relcore.ui.graph import Graph, Node
from relcore.ui.group import Group
from relcore.ui.job import Cancelled
from relcore.ui.layout import Layout
from relcore.ui.picture import DrawingView
from relcore.ui.sharing import Sharing
from relcore.ui.shell import Shell
from relcore.ui.status import Status, unexpected

Function = TypeVar("Function", bound=Callable[..., Any])
# The controls that stand for an argument of another name.
_CONTROL_FOR = {"beta": "fixed_beta", "gamma": "fixed_gamma", "probabilities": "chances", "discount_rate": "discount"}
_PATIENCE = 0.6  # Seconds to wait for background work before showing its progress bar.
_QUIET = 0.7  # Seconds without a change, after which views out of sight are brought up to date.


class Page:
    """The frame of a dashboard. ``name`` marks its links, and ``title`` is the question that it answers.

    Controls and computed values have names, and a function gets the values that its parameters name. It runs
    again only when one of those has changed. Declaring a name again replaces it, so cells can be rerun.

    Parameters
    ----------
    name : str
        The name that marks its links and studies. It is the notebook's, without the ending.
    title : str
        The question that the page answers.
    """

    def __init__(self, name: str, title: str) -> None:
        self._name, self._title = name, title
        self._sharing = Sharing(self)
        self._appendices: dict[str, Callable[..., Any]] = {}
        self._lock = threading.RLock()
        self._graph = Graph(wake=self._act_quietly)
        self._controls: dict[str, Control] = {}
        self._groups: dict[str, Group] = {}
        self._views: dict[str, views.View] = {}
        self._carries: dict[str, tuple[str, ...]] = {}
        self._openers: dict[str, Callable[..., Mapping[str, Any]]] = {}
        self._shown = False
        self._changes = 0
        self._unseen: set[str] = set()
        self._hurried: threading.Timer | None = None
        self._notice = ""
        self._told: dict[str, tuple[Exception, str]] = {}
        self._last_good: dict[str, Any] | None = None
        self._status = Status(
            cancel=lambda: self._act(self._graph.cancel),
            resume=lambda: self._act(self._resume),
            undo=lambda: self._act(lambda: self._restore(self._last_good or {})),
        )
        self._shell = Shell(name=name, pages=navigation(Path.cwd()))
        self._shell.on_msg(self._on_message)
        self._layout = Layout(self._shell, title, self._status.widget)
        atexit.register(self._close)

    # Declaring

    def controls(self, title: str, /, **controls: Control | widgets.ValueWidget) -> None:
        """Add a group of controls to the sidebar. Each is one of ``relcore.ui``'s, or a plain ipywidget.

        Parameters
        ----------
        title : str
            The title.
        **controls
            The controls, each under the name by which functions ask for its value.
        """
        self._group(title, controls, folded=False)

    def folded_controls(self, title: str, /, **controls: Control | widgets.ValueWidget) -> None:
        """The same, folded away until the user opens the group or a link sets one of them.

        Parameters
        ----------
        title : str
            The title.
        **controls
            The controls, each under the name by which functions ask for its value.
        """
        self._group(title, controls, folded=True)

    def _group(self, title: str, given: Mapping[str, Any], folded: bool) -> None:
        controls = {name: each if isinstance(each, Control) else Plain(each) for name, each in given.items()}
        with self._lock:
            for name, control in controls.items():
                self._controls[name] = control
                control.attach(self, name)
                if control.panel:
                    self._layout.put(control.area, name, control.panel)
            self._groups[title] = Group(title, controls, folded)
            self._layout.put("sidebar", title, self._groups[title].widget)
            self._refresh()

    def compute(self, function: Function) -> Function:
        """Make a function's result a value of the page, under the function's name.

        Parameters
        ----------
        function : ~Function
            A function whose parameters name the values of the page that it needs.

        Returns
        -------
        ~Function
        """
        return self._define(function, background=False)

    def background(self, function: Function) -> Function:
        """The same for work that may take over a second: it gets a progress bar and Cancel.

        A parameter named ``progress`` is a function to call with the share done, from 0 to 1.

        Parameters
        ----------
        function : ~Function
            A function whose parameters name the values of the page that it needs.

        Returns
        -------
        ~Function
        """
        return self._define(function, background=True)

    def answer(self, function: Function) -> Function:
        """Lead the page with a function's result: a sentence, or what ``relcore.advise`` returns.

        Parameters
        ----------
        function : ~Function
            A function whose parameters name the values of the page that it needs.

        Returns
        -------
        ~Function
        """
        return self._view("answer", views.AnswerView())(function)

    def chart(self, title: str, caption: str = "", *, wide: bool = False) -> Callable[[Function], Function]:
        """Show the Plotly figure that a function returns, or a pair of that and a caption. None hides the chart.

        Parameters
        ----------
        title : str
            The title.
        caption : str, optional
            A sentence under the title.
        wide : bool, default False
            Whether it takes the whole width of the page.
        """
        return self._view(title, views.ChartView(title, caption, wide))

    def table(self, title: str, caption: str = "", *, wide: bool = False) -> Callable[[Function], Function]:
        """The same for a DataFrame.

        Parameters
        ----------
        title : str
            The title.
        caption : str, optional
            A sentence under the title.
        wide : bool, default False
            Whether it takes the whole width of the page.
        """
        return self._view(title, views.TableView(title, caption, wide))

    def drawing(self, title: str, caption: str = "", **controls: str) -> Callable[[Function], Function]:
        """The same for a drawing from ``relcore.plots``. ``fold`` and ``pick`` name the controls that a click sets.

        Parameters
        ----------
        title : str
            The title.
        caption : str, optional
            A sentence under the title.
        **controls
            ``fold`` and ``pick``: the names of the controls that a click sets.
        """

        def clicked(action: str, name: str) -> None:
            if action in controls:
                self._act(lambda: self._controls[controls[action]].clicked(name))

        return self._view(title, DrawingView(title, caption, clicked))

    def notes(self, title: str, markdown: str) -> None:
        """Add assumptions or formulas, folded away at the bottom.

        Parameters
        ----------
        title : str
            The title.
        markdown : str
            The text, in Markdown.
        """
        self._layout.put("notes", title, views.folded(title, markdown))

    def appendix(self, function: Function) -> Function:
        """Add to the report only. The function returns pairs of a title and a figure or a DataFrame.

        Parameters
        ----------
        function : ~Function
            A function whose parameters name the values of the page that it needs.

        Returns
        -------
        ~Function
        """
        self._appendices[function.__name__] = function
        return function

    def carry(self, text: str, page: str, *names: str) -> None:
        """Add a link that opens another dashboard with the named controls as they are here.

        Parameters
        ----------
        text : str
            The text of the link.
        page : str
            The name of the other dashboard.
        *names
            The names of the controls.
        """
        self._carries[page] = names
        self._layout.put("carries", page, views.carry(text, page))

    def opens(self, page: str) -> Callable[[Function], Function]:
        """Set up another dashboard for a row of a table.

        The function gets that ``item``, and returns values of controls.

        Parameters
        ----------
        page : str
            The name of the other dashboard.
        """

        def register(function: Function) -> Function:
            self._openers[page] = function
            return function

        return register

    def _define(self, function: Function, background: bool) -> Function:
        if function.__name__ in self._controls:
            raise NameError(f"{function.__name__!r} is already the name of a control. Rename the function.")
        with self._lock:
            self._graph.define(function.__name__, function, background=background)
            self._refresh()
        return function

    def _view(self, title: str, view: views.View) -> Callable[[Function], Function]:
        def register(function: Function) -> Function:
            name = views.node_name(title)
            with self._lock:
                self._views[name] = view
                view.widget.add_class(f"rc-view-{view.widget.model_id}")
                self._layout.put(view.area, title, view.widget)
                self._graph.define(name, wraps(function)(lambda **values: view.take(function(**values))))
                self._refresh()
            return function

        return register

    # Using

    def __getitem__(self, name: str) -> Any:
        """The current value of a control or a computed value. An out-of-date one raises its cause."""
        with self._lock:
            if name not in self._graph.nodes:
                known = [key for key in self._graph.nodes if key.isidentifier()]
                raise KeyError(f"The page has no value {name!r}. It has {listed(known, 50)}.")
            node = self._graph.pull(name)
            if node.state == "ready":
                return node.value
            causes = (self._graph.nodes[key] for key in self._graph.upstream(name))
            busy = RuntimeError(f"{name} is still being computed.")
            raise next((cause.error for cause in causes if cause.state == "failed" and cause.error), busy)

    def update(self, **values: Any) -> None:
        """Set controls from code, as if the user had.

        Parameters
        ----------
        **values
            The new value of each control, by its name.
        """
        if unknown := values.keys() - self._controls.keys():
            raise KeyError(f"The page has no control {listed(sorted(unknown))}.")
        self._act(lambda: self._restore(values))

    def _repr_mimebundle_(self, **options: Any) -> Any:
        with self._lock:
            self._shown = True
            self._refresh()
            self._graph.patience = _PATIENCE
        if "VOILA_PREHEAT" in os.environ:  # Voilà sets it, true or false, in each kernel.
            gc.freeze()  # Or a slider would stall whenever the collector searches all the libraries, for 100 ms.
        return self._layout.widget._repr_mimebundle_(**options) | {"text/plain": f"<Page {self._name}>"}

    # Keeping up to date

    def _act(self, action: Callable[[], None]) -> None:
        """Every change by the user passes here, so that no error goes unseen."""
        with self._lock:
            self._begin_change()
            if self._hurried:
                self._hurried.cancel()
            self._hurried = threading.Timer(_QUIET, self._catch_up)
            self._hurried.daemon = True
            self._act_quietly(action)
            if self._unseen:
                self._hurried.start()
            else:
                self._hurried = None

    def _begin_change(self) -> None:
        self._changes, self._notice = self._changes + 1, ""

    def _close(self) -> None:
        """An ending kernel empties the notebook's names, after which a timer or a job must not call its functions."""
        with self._lock:
            self._shown = False

    def _catch_up(self) -> None:
        with self._lock:
            if self._hurried is threading.current_thread():
                self._hurried = None
                self._act_quietly()

    def _act_quietly(self, action: Callable[[], None] = lambda: None) -> None:
        with self._lock:
            for step in action, self._refresh:
                try:
                    step()
                except Exception as error:
                    self._notice = str(error) if isinstance(error, InputError) else unexpected(error, "the page")
                    self._status.update([self._notice], [], False, False)

    def _see(self, unseen: list[str]) -> None:
        self._unseen = {name for name, view in self._views.items() if f"rc-view-{view.widget.model_id}" in unseen}

    def _refresh(self) -> None:
        if not self._shown:
            return
        later = self._unseen if self._hurried else set()
        self._graph.be_patient()
        # Views come first and in order, so that the answer does not wait for the rest.
        names = dict.fromkeys([*self._views, *self._graph.nodes])
        nodes = self._graph.pull_all(name for name in names if name not in later)
        failed = [node for node in nodes if node.state == "failed"]
        is_asking = any(self._is_question(node) for node in failed)
        is_cancelled = any(isinstance(node.error, Cancelled) for node in failed)
        faults = {
            node.name: self._message(node)
            for node in failed
            if not isinstance(node.error, Cancelled) and not self._is_question(node)
        }
        beside = {self._culprit(self._graph.nodes[name]): text for name, text in reversed(faults.items())}
        for name, control in self._controls.items():
            control.say(beside.get(name, ""))
            control.refreshed()
        for group in self._groups.values():
            group.refreshed()
        for name, view in self._views.items():
            is_stale = self._graph.nodes[name].state != "ready"
            parts.flag(view.widget, "rc-stale", is_stale)
            if is_asking or not is_stale:  # Results from other data stay out of sight until they are replaced.
                parts.flag(view.widget, "rc-withheld", is_stale)
            if isinstance(view, views.AnswerView):
                view.caution([text for control in self._controls.values() for text in control.cautions()])
        jobs = [node.job for node in nodes if node.job]
        state = self._state()
        if not failed and not jobs:
            self._last_good = state
        texts = dict.fromkeys(filter(None, [self._notice, *faults.values()]))
        self._status.update(list(texts), jobs, is_cancelled, bool((faults or is_cancelled) and self._last_good))
        if self._changes:
            address = link.encode(self._name, state, self._sharing.stored)
            with self._shell.hold_sync():
                self._shell.head, self._shell.files = address.head, address.files

    def _is_question(self, node: Node) -> bool:
        """A data step shows its questions itself, and they are no fault."""
        return isinstance(node.error, OpenQuestions) and isinstance(self._controls.get(node.name), LifeDataInput)

    def _message(self, node: Node) -> str:
        assert node.error
        if isinstance(node.error, InputError):
            return str(node.error)
        if node.name not in self._told or self._told[node.name][0] is not node.error:
            self._told[node.name] = node.error, unexpected(node.error, node.name)
        return self._told[node.name][1]

    def _culprit(self, node: Node) -> str | None:
        """The control that an error belongs beside: the one it names, or the only one that it can come from."""
        if not isinstance(node.error, InputError):
            return None
        if (owner := node.name.partition(".")[0]) in self._controls:
            return owner
        sources = self._graph.upstream(node.name) & self._controls.keys()
        if owners := [name for name in sources if self._controls[name].owns(node.error)]:
            return owners[0]
        for name in node.error.field, _CONTROL_FOR.get(node.error.field or ""):
            if name in sources:
                return name
        if node.error.field is None and "data" in node.needs and "data" in sources:
            return "data"
        return sources.pop() if len(sources) == 1 else None

    def _resume(self) -> None:
        for node in self._graph.nodes.values():
            if isinstance(node.error, Cancelled):
                self._graph.forget(node.name)

    # Links

    def _state(self) -> dict[str, Any]:
        return {name: c.save() for name, c in self._controls.items() if c.in_link}

    def _restore(self, state: Mapping[str, Any]) -> None:
        for name, saved in state.items():
            if name in self._controls:
                self._controls[name].restore(saved)
        for control in self._controls.values():
            control.restored()
        if unknown := [name for name in state if name not in self._controls]:
            self._notice = f"The link sets {listed(unknown)}, which this page lacks, so its answer may differ."

    def _take_up(self, state: Mapping[str, Any]) -> None:
        self._begin_change()
        former = {name: each.former_value for name, each in self._controls.items() if each.former_value is not None}
        self._restore({**former, **state})

    def _on_message(self, _: Any, message: Any, buffers: Any) -> None:
        if message.get("type") == "sight":
            return self._act_quietly(lambda: self._see(message["unseen"]))
        reply: dict[str, Any] = {"id": message.get("id")}

        def answer() -> None:
            if message.get("type") in ("save", "report", "table"):
                self._notice = ""
            reply.update(self._sharing.answer(message, buffers))

        self._act_quietly(answer)
        file = reply.pop("file", None)
        self._shell.send(reply | {"name": file and file.name}, [file.content] if file else [])
