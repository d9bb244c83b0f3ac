// Neither a promise nor top-level await would survive being copied, so these exports must travel by reference.
const ready = Promise.resolve("!");
const mark = await ready;

export const shout = async (text) => `${text}${await ready}`;

class Hidden {
  say() {
    return ready && mark;
  }
}
export { Hidden as Speaker };

export default function (n) {
  return ready && -n;
}
