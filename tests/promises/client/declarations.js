// Compares exported types part by part. Assignability alone would miss a lost optional property and a narrowed
// parameter of a method, and would refuse any two classes that have private members.
import ts from "typescript";

/**
 * Who makes a value: the program, which may go on passing what it did, or the client, which must go on giving it.
 * @typedef {"program" | "client"} Maker
 */

/** @param {{ entry: string, released: string, current: string }[]} entries the declaration files of each entry point */
export function declarationBreaks(entries) {
  const files = entries.flatMap(({ released, current }) => [released, current]);
  const options = { strict: true, module: ts.ModuleKind.NodeNext, target: ts.ScriptTarget.ES2022, types: [] };
  const comparison = new Comparison(ts.createProgram(files, options));
  for (const { entry, released, current } of entries) comparison.modules(entry, released, current);
  return comparison.breaks;
}

class Comparison {
  /** @type {string[]} */
  breaks = [];
  /** @type {{ before: ts.Type, after: ts.Type, maker: Maker }[]} */
  #compared = [];
  #program;
  #checker;

  /** @param {ts.Program} program */
  constructor(program) {
    this.#program = program;
    this.#checker = program.getTypeChecker();
  }

  /**
   * @param {string} entry
   * @param {string} released
   * @param {string} current
   */
  modules(entry, released, current) {
    const kept = this.#exportsOf(current);
    for (const [name, before] of this.#exportsOf(released)) {
      const path = `${entry} ${name}`;
      const after = kept.get(name);
      if (!after) {
        this.breaks.push(`${path} is gone`);
        continue;
      }
      if (before.flags & ts.SymbolFlags.Value) {
        this.#types(path, this.#checker.getTypeOfSymbol(before), this.#checker.getTypeOfSymbol(after), "client");
      } else {
        // A program can both make and read a value of a type that it can name.
        const [was, is] = [before, after].map((symbol) => this.#checker.getDeclaredTypeOfSymbol(symbol));
        this.#types(path, was, is, "client");
        this.#types(path, was, is, "program");
      }
    }
  }

  /** @param {string} file */
  #exportsOf(file) {
    const source = this.#program.getSourceFile(file);
    const module = source && this.#checker.getSymbolAtLocation(source);
    if (!module) throw new Error(`${file} declares no module`);
    const target = (/** @type {ts.Symbol} */ symbol) =>
      symbol.flags & ts.SymbolFlags.Alias ? this.#checker.getAliasedSymbol(symbol) : symbol;
    return new Map(this.#checker.getExportsOfModule(module).map((symbol) => [symbol.name, target(symbol)]));
  }

  /**
   * @param {string} path
   * @param {ts.Type} before
   * @param {ts.Type} after
   * @param {Maker} maker
   */
  #types(path, before, after, maker) {
    if (this.#compared.some((it) => it.before === before && it.after === after && it.maker === maker)) return;
    this.#compared.push({ before, after, maker });

    const [was, is] = [before, after].map((type) => this.#checker.getNonNullableType(type));
    const isOwn = this.#isOwnObject(was) && this.#isOwnObject(is);
    const [given, taken] = maker === "client" ? [after, before] : [before, after];
    const fits = isOwn ? this.#nullsFit(given, taken) : this.#checker.isTypeAssignableTo(given, taken);
    if (!fits) {
      this.breaks.push(
        `${path} was ${this.#checker.typeToString(before)}, and is ${this.#checker.typeToString(after)}`,
      );
    } else if (isOwn) {
      this.#properties(path, was, is, maker);
      this.#signatures(path, was.getCallSignatures(), is.getCallSignatures(), maker);
      this.#signatures(`new ${path}`, was.getConstructSignatures(), is.getConstructSignatures(), maker);
    }
  }

  /**
   * @param {string} path
   * @param {ts.Type} before
   * @param {ts.Type} after
   * @param {Maker} maker
   */
  #properties(path, before, after, maker) {
    const released = publicProperties(before);
    const current = publicProperties(after);
    for (const [name, property] of released) {
      const kept = current.get(name);
      if (!kept) {
        this.breaks.push(`${path}.${name} is gone`);
        continue;
      }
      const [was, is] = [property, kept].map((symbol) => this.#checker.getTypeOfSymbol(symbol));
      this.#types(`${path}.${name}`, was, is, maker);
    }
    if (maker === "client") return;
    for (const [name, property] of current) {
      const wasRequired = released.has(name) && !isOptional(released.get(name));
      if (!isOptional(property) && !wasRequired) this.breaks.push(`${path}.${name} is now required`);
    }
  }

  /**
   * @param {string} path
   * @param {readonly ts.Signature[]} released
   * @param {readonly ts.Signature[]} current
   * @param {Maker} maker
   */
  #signatures(path, released, current, maker) {
    const caller = maker === "client" ? "program" : "client";
    for (const [overload, before] of released.entries()) {
      const after = current[overload];
      if (!after) {
        this.breaks.push(`${path} can no longer be called so`);
        continue;
      }
      if (caller === "program" && requiredCount(after) > requiredCount(before)) {
        this.breaks.push(`${path} needs more arguments`);
      }
      for (const [at, parameter] of before.parameters.entries()) {
        const place = `${path}(${parameter.name})`;
        if (at >= after.parameters.length) this.breaks.push(`${place} is gone`);
        else this.#types(place, before.getTypeParameterAtPosition(at), after.getTypeParameterAtPosition(at), caller);
      }
      this.#types(`${path}()`, before.getReturnType(), after.getReturnType(), maker);
    }
  }

  /**
   * @param {ts.Type} type
   * @returns {boolean}
   */
  #isOwnObject(type) {
    if (type.isIntersection()) return type.types.some((part) => this.#isOwnObject(part));
    const file = type.getSymbol()?.declarations?.[0]?.getSourceFile();
    return Boolean(type.flags & ts.TypeFlags.Object && file && !file.fileName.includes("/node_modules/"));
  }

  /**
   * @param {ts.Type} given
   * @param {ts.Type} taken
   */
  #nullsFit(given, taken) {
    const nulls = [this.#checker.getNullType(), this.#checker.getUndefinedType()];
    const possible = nulls.filter((type) => this.#checker.isTypeAssignableTo(type, given));
    return possible.every((type) => this.#checker.isTypeAssignableTo(type, taken));
  }
}

/** @param {ts.Type} type */
function publicProperties(type) {
  const visible = type.getProperties().filter(({ name, valueDeclaration }) => {
    const modifiers = valueDeclaration ? ts.getCombinedModifierFlags(valueDeclaration) : 0;
    return !name.startsWith("#") && !(modifiers & ts.ModifierFlags.Private);
  });
  return new Map(visible.map((property) => [property.name, property]));
}

/** @param {ts.Symbol | undefined} property */
function isOptional(property) {
  return Boolean(property && property.flags & ts.SymbolFlags.Optional);
}

/** @param {ts.Signature} signature */
function requiredCount(signature) {
  const parameters = signature.getDeclaration()?.parameters ?? [];
  return parameters.filter((parameter) => !parameter.questionToken && !parameter.dotDotDotToken).length;
}
