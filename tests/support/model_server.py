"""A scripted model on loopback, which speaks OpenAI's chat completions and Anthropic's messages.

    with ModelServer() as server:
        server.say(Call("caesar_search", query="support"), "It ends in 2027 [S1].")
        ChatOpenAI(base_url=server.openai_url, api_key="none", model="scripted")

A reply is text, a `Call`, a `Cited`, a list of those, or a function of the request's body that
gives one.
"""

import json
import re
import threading
import uuid
from collections import deque
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


class Call:
    """A tool call."""

    def __init__(self, name, /, **arguments):
        self.id = f"call_{uuid.uuid4().hex[:12]}"
        self.name = name
        self.arguments = arguments


class Cited(str):
    """Text with which Anthropic's model cites the block of a search result that has `words`."""

    def __new__(cls, text, words):
        cited = super().__new__(cls, text)
        cited.words = words
        return cited

    def citation(self, body):
        return next(
            {
                "type": "search_result_location",
                "source": result["source"],
                "title": result["title"],
                "cited_text": block["text"],
                "search_result_index": index,
                "start_block_index": n,
                "end_block_index": n + 1,
            }
            for index, result in enumerate(_search_results(body))
            for n, block in enumerate(result["content"])
            if self.words in block["text"]
        )


class ModelServer:
    """Gives the replies in order, streamed if asked. `requests` lists the bodies it was sent."""

    def __init__(self):
        self.replies = deque()
        self.requests = []
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.script = self
        self.anthropic_url = f"http://127.0.0.1:{self._server.server_port}"
        self.openai_url = f"{self.anthropic_url}/v1"

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *exc_info):
        self._server.shutdown()
        self._server.server_close()

    def say(self, *replies):
        self.replies.extend(replies)


class _Handler(BaseHTTPRequestHandler):
    disable_nagle_algorithm = True

    def do_POST(self):
        script = self.server.script
        body = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        script.requests.append(body)
        anthropic = self.path.partition("?")[0].endswith("/messages")
        refusal = _refusal(body) if script.replies else "The script has no more replies."
        if refusal:
            error = {"type": "invalid_request_error", "message": refusal}
            self._send(400, "application/json", json.dumps({"type": "error", "error": error}))
            return
        reply = script.replies.popleft()
        reply = reply(body) if callable(reply) else reply
        parts = reply if isinstance(reply, list) else [reply]
        if body.get("stream"):
            events = _anthropic_events if anthropic else _openai_events
            self._send(200, "text/event-stream", "".join(events(body, parts)))
        else:
            whole = _anthropic_message if anthropic else _openai_completion
            self._send(200, "application/json", json.dumps(whole(body, parts)))

    def _send(self, status, media_type, text):
        self.send_response(status)
        self.send_header("Content-Type", media_type)
        self.send_header("Content-Length", str(len(text.encode())))
        self.end_headers()
        self.wfile.write(text.encode())

    def log_message(self, *args):
        pass


def _refusal(body):
    """What the providers refuse: citations that they did not make, sent back to them."""
    for message in body["messages"]:
        for block in message["content"] if isinstance(message.get("content"), list) else ():
            if "annotations" in block:
                return "A content block has the unknown field annotations."
            for each in block.get("citations") or ():
                if each["type"] != "search_result_location":
                    if "encrypted_index" not in each:
                        return "A citation lacks encrypted_index."
                elif each != Cited("", each["cited_text"]).citation(body):
                    return "A citation does not match its search result."
    return None


def _search_results(body):
    for message in body["messages"]:
        for block in message["content"] if isinstance(message["content"], list) else ():
            if isinstance(block.get("content"), list):
                yield from (each for each in block["content"] if each["type"] == "search_result")


def _pieces(text):
    return re.findall(r"\S+\s*|\s+", text)


def _split(parts):
    text = "".join(part for part in parts if isinstance(part, str))
    return text, [part for part in parts if isinstance(part, Call)]


def _openai_call(call):
    function = {"name": call.name, "arguments": json.dumps(call.arguments)}
    return {"id": call.id, "type": "function", "function": function}


def _openai_completion(body, parts):
    text, calls = _split(parts)
    message = {"role": "assistant", "content": text or None}
    if calls:
        message["tool_calls"] = [_openai_call(call) for call in calls]
    finish = "tool_calls" if calls else "stop"
    return {
        "id": f"chatcmpl-{uuid.uuid4().hex}",
        "object": "chat.completion",
        "created": 0,
        "model": body["model"],
        "choices": [{"index": 0, "message": message, "finish_reason": finish}],
        "usage": {"prompt_tokens": 10, "completion_tokens": 5, "total_tokens": 15},
    }


def _openai_events(body, parts):
    text, calls = _split(parts)
    whole = _openai_completion(body, parts)
    deltas = [{"role": "assistant", "content": ""}]
    deltas += [{"content": piece} for piece in _pieces(text)]
    deltas += [{"tool_calls": [{"index": n, **_openai_call(c)}]} for n, c in enumerate(calls)]
    for delta in [*deltas, {}]:
        finish = None if delta else whole["choices"][0]["finish_reason"]
        chunk = {
            **whole,
            "object": "chat.completion.chunk",
            "choices": [{"index": 0, "delta": delta, "finish_reason": finish}],
            "usage": None if delta else whole["usage"],
        }
        yield f"data: {json.dumps(chunk)}\n\n"
    yield "data: [DONE]\n\n"


def _anthropic_block(body, part):
    if isinstance(part, Call):
        return {"type": "tool_use", "id": part.id, "name": part.name, "input": part.arguments}
    citations = {"citations": [part.citation(body)]} if isinstance(part, Cited) else {}
    return {"type": "text", "text": part, **citations}


def _anthropic_message(body, parts):
    return {
        "id": f"msg_{uuid.uuid4().hex}",
        "type": "message",
        "role": "assistant",
        "model": body["model"],
        "content": [_anthropic_block(body, part) for part in parts],
        "stop_reason": "tool_use" if _split(parts)[1] else "end_turn",
        "stop_sequence": None,
        "usage": {"input_tokens": 10, "output_tokens": 5},
    }


def _anthropic_events(body, parts):
    def event(kind, **fields):
        return f"event: {kind}\ndata: {json.dumps({'type': kind, **fields})}\n\n"

    whole = _anthropic_message(body, parts)
    yield event("message_start", message={**whole, "content": [], "stop_reason": None})
    for index, block in enumerate(whole["content"]):
        if block["type"] == "text":
            empty = {"type": "text", "text": ""} | (
                {"citations": []} if "citations" in block else {}
            )
            deltas = [
                {"type": "citations_delta", "citation": c} for c in block.get("citations", ())
            ]
            deltas += [{"type": "text_delta", "text": piece} for piece in _pieces(block["text"])]
        else:
            empty = {**block, "input": {}}
            deltas = [{"type": "input_json_delta", "partial_json": json.dumps(block["input"])}]
        yield event("content_block_start", index=index, content_block=empty)
        for delta in deltas:
            yield event("content_block_delta", index=index, delta=delta)
        yield event("content_block_stop", index=index)
    ending = {"stop_reason": whole["stop_reason"], "stop_sequence": None}
    yield event("message_delta", delta=ending, usage=whole["usage"])
    yield event("message_stop")
