import { expect } from 'chai';
import { headerTokens, preprocessed } from './support.js';

/** The comment on the declaration or enumerator that holds `x`, or on the macro `X`. */
function commentIn(source) {
  const unit = preprocessed(`#define API\n#define ATTR(a)\n#define DECLARE(n) int n;\n\n${source}`);
  if (unit.macros.has('X')) return unit.commentForMacro(unit.macros.get('X'));
  const tokens = headerTokens(unit);
  const name = tokens.findIndex(({ text }) => text === 'x');
  const first = tokens.findLastIndex(({ text }, index) => index < name && /[;{,]/.test(text)) + 1;
  const end = tokens.findIndex(({ text }, index) => index > name && /[;},]/.test(text));
  return unit.commentFor(tokens[first], tokens[tokens[end].text === ';' ? end : end - 1]);
}

const CASES = [
  ['int x; /* doc */', 'doc'],
  ['int x; // doc', 'doc'],
  ['int x; /**< doc */', 'doc'],
  ['int x; ///< doc', 'doc'],
  ['/* above */\nint x; /* doc */', 'doc'],
  ['int x; // one\n       // two\nint y;', 'one\ntwo'],
  ['int x; // one\n// other\nint y;', 'one'],
  ['int x; /* one\n          two */', 'one\ntwo'],
  ['int x; int y; /* other */', undefined],
  ['enum { x, /* doc */\n y };', 'doc'],
  ['enum { x ATTR(1), /* doc */ y };', 'doc'],
  ['enum {\n/* other */ y, /* doc */ x };', 'doc'],
  ['enum {\n/* doc */ x, /* other */ y };', 'doc'],
  ['DECLARE(\nx\n) // doc', 'doc'],

  ['/** doc */\nint x;', 'doc'],
  ['/*! doc */ int x;', 'doc'],
  ['// one\n//\n//   two\nint x;', 'one\n\n  two'],
  ['/* one */\n/* two */\nint x;', 'one\ntwo'],
  ['/*********\n * one\n *\n *  * two\n *********/\nint x;', 'one\n\n * two'],
  ['// other\n\n// doc\nint x;', 'doc'],
  ['/* doc */\nAPI ATTR(a)\nAPI int x;', 'doc'],
  ['/* doc */\n#ifndef OTHER\nint x;\n#endif', 'doc'],
  ['int y;\n/* doc */\nint x;', 'doc'],
  ['/* réglage */\nint x;', 'réglage'],
  ['/* other */\n\nint x;', undefined],
  ['int y; /* other */\nint x;', undefined],
  ['int y; // one\n       // two\nint x;', undefined],
  ['int y;\n/**< other */\nint x;', undefined],
  ['/* other */\n#define Y\nint x;', undefined],
  ['/* Copyright (c) 2020 Somebody */\nint x;', undefined],
  ['// SPDX-License-Identifier: MIT\nint x;', undefined],
  ['/** @file a.h */\nint x;', undefined],
  ['/*-------*/\nint x;', undefined],
  ['char *y = "/* other */";\nint x;', undefined],

  ['API int x(void);\n/*\n   doc\n*/\n\nint y;', 'doc'],
  ['int x;\n/**< doc */\nint y;', 'doc'],
  ['int y;\n/* other */\n\nint x;', undefined],
  ['int x;\n/* other */\nint y;', undefined],
  ['int x;\n/** @} */\n\nint y;', undefined],

  ['#define X 1 /* doc */', 'doc'],
  ['#define X 1 // doc\n#define Y 2', 'doc'],
  ['/* doc */\n#  define X(a) (a /* inner */ + 1)', 'doc'],
  ['#define X 1 /* one */\n            /* two */', 'one\ntwo'],
  ['#define Y 1 /* other */\n#define X 2', undefined],
  ['#define X 1\n/* #undef Y */\n\n', undefined],
];

describe('the comment on a declaration', () => {
  for (const [source, comment] of CASES) {
    it(JSON.stringify(source), () => expect(commentIn(source)).to.equal(comment));
  }
});
