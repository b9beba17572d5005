// Debian has no geckodriver, but Firefox itself takes commands, as "length:JSON" on a socket. It calls this Marionette.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { connect, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { findCommand } from '../../scripts/browser.ts';
import { freePort, type Session } from './tab.ts';

async function* messagesOf(socket: Socket) {
  let unread = Buffer.alloc(0);
  for await (const chunk of socket) {
    unread = Buffer.concat([unread, chunk]);
    for (let colon = unread.indexOf(':'); colon >= 0; colon = unread.indexOf(':')) {
      const end = colon + 1 + Number(unread.toString('ascii', 0, colon));
      if (end > unread.length) break;
      yield JSON.parse(unread.toString('utf8', colon + 1, end));
      unread = unread.subarray(end);
    }
  }
  throw new Error('Firefox has ended.');
}

/** Sends one command at a time. */
async function connectTo(port: number) {
  let socket: Socket;
  await expect(() => {
    socket = connect(port, '127.0.0.1');
    return once(socket, 'connect');
  }).toPass({ timeout: 60_000 });
  const messages = messagesOf(socket);
  // Its greeting.
  await messages.next();
  let sent = 0;
  return async (command: string, parameters = {}) => {
    const text = JSON.stringify([0, ++sent, `WebDriver:${command}`, parameters]);
    socket.write(`${Buffer.byteLength(text)}:${text}`);
    const [, , failure, result] = (await messages.next()).value;
    if (failure) throw new Error(`Firefox, ${command}: ${failure.error}: ${failure.message}`);
    return result?.value;
  };
}

export async function startFirefox(): Promise<Session> {
  const program = findCommand('firefox-esr', 'firefox');
  const port = await freePort();
  const profile = await mkdtemp(join(tmpdir(), 'treeline-firefox-'));
  // The second gives WebGL on a machine with no GPU.
  const settings = [`"marionette.port", ${port}`, '"webgl.force-enabled", true'];
  await writeFile(join(profile, 'user.js'), settings.map((setting) => `user_pref(${setting});\n`).join(''));
  const firefox = spawn(program, ['--marionette', '--no-remote', '--profile', profile], { stdio: 'ignore' });
  const ended = once(firefox, 'exit');
  const close = async (): Promise<void> => {
    firefox.kill();
    await ended;
    await rm(profile, { recursive: true, force: true, maxRetries: 5 });
  };
  try {
    const send = await connectTo(port);
    await send('NewSession');
    return { send, close };
  } catch (error) {
    await close();
    throw error;
  }
}
