const formats = new Set();

exports.add = (name) => formats.add(name);
exports.names = () => [...formats];
