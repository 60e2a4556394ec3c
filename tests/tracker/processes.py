"""Running a test's own functions in other processes. Forking makes that quick."""

import multiprocessing
import warnings

CONTEXT = multiprocessing.get_context("fork")


def start(function, *arguments):
    """Returns the process and a pipe. The function is given the pipe's other end first."""
    ours, theirs = CONTEXT.Pipe()
    process = CONTEXT.Process(target=function, args=(theirs, *arguments), daemon=True)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)  # About forking with threads.
        process.start()
    theirs.close()
    return process, ours


def receive(pipe):
    assert pipe.poll(60), "the other process hangs"
    return pipe.recv()


def in_child(function, *arguments):
    process, pipe = start(lambda pipe: pipe.send(function(*arguments)))
    result = receive(pipe)
    process.join()
    return result
