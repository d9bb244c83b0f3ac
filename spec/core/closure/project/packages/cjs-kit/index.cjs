// A promise would not survive being copied, so these exports must travel by reference.
const ready = Promise.resolve(2);

exports.double = async (n) => n * (await ready);

exports.Base = class Base {
  kind() {
    return ready && "base";
  }
};
