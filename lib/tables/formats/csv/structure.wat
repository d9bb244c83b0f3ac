;; Lists the bytes that can give a CSV file its structure, looking at 32 at a time. structure.ts describes the lists.
;; After a change, update structure-binary.ts with: npx vitest run spec/tables/formats/csv/structure --update
(module
  (memory (export "memory") 5 5)

  ;; The text is at address 0. The lists begin at $marks and $specials, and have 16 bits an entry.
  (func (export "list")
    (param $length i32) (param $delimiter i32) (param $quote i32) (param $escape i32)
    (param $marks i32) (param $specials i32)
    (local $at i32) (local $count i32) (local $out i32) (local $all i32) (local $special i32)
    (local $low v128) (local $high v128)
    (local $delimiters v128) (local $quotes v128) (local $escapes v128) (local $feeds v128) (local $returns v128)

    (local.set $delimiters (i8x16.splat (local.get $delimiter)))
    (local.set $quotes (i8x16.splat (local.get $quote)))
    (local.set $escapes (i8x16.splat (local.get $escape)))
    (local.set $feeds (i8x16.splat (i32.const 10)))
    (local.set $returns (i8x16.splat (i32.const 13)))

    (loop $chunks
      (local.set $low (v128.load (local.get $at)))
      (local.set $high (v128.load offset=16 (local.get $at)))

      ;; One bit for each byte.
      (local.set $special
        (i32.or
          (i8x16.bitmask
            (v128.or
              (v128.or (i8x16.eq (local.get $low) (local.get $quotes)) (i8x16.eq (local.get $low) (local.get $escapes)))
              (v128.or (i8x16.eq (local.get $low) (local.get $feeds)) (i8x16.eq (local.get $low) (local.get $returns)))))
          (i32.shl
            (i8x16.bitmask
              (v128.or
                (v128.or (i8x16.eq (local.get $high) (local.get $quotes)) (i8x16.eq (local.get $high) (local.get $escapes)))
                (v128.or (i8x16.eq (local.get $high) (local.get $feeds)) (i8x16.eq (local.get $high) (local.get $returns)))))
            (i32.const 16))))
      (local.set $all
        (i32.or
          (local.get $special)
          (i32.or
            (i8x16.bitmask (i8x16.eq (local.get $low) (local.get $delimiters)))
            (i32.shl (i8x16.bitmask (i8x16.eq (local.get $high) (local.get $delimiters))) (i32.const 16)))))

      ;; A special byte's place among the marks is the number of marks before it.
      (block $done
        (loop $each
          (br_if $done (i32.eqz (local.get $special)))
          (i32.store16 (local.get $specials)
            (i32.add
              (local.get $count)
              (i32.popcnt
                (i32.and (local.get $all) (i32.sub (i32.shl (i32.const 1) (i32.ctz (local.get $special))) (i32.const 1))))))
          (local.set $specials (i32.add (local.get $specials) (i32.const 2)))
          (local.set $special (i32.and (local.get $special) (i32.sub (local.get $special) (i32.const 1))))
          (br $each)))

      ;; Marks go out eight at a time, since a branch for each would be mispredicted. The next chunk overwrites the excess.
      (local.set $out (i32.add (local.get $marks) (i32.shl (local.get $count) (i32.const 1))))
      (local.set $count (i32.add (local.get $count) (i32.popcnt (local.get $all))))
      (loop $eights
        (i32.store16 offset=0 (local.get $out) (i32.add (local.get $at) (i32.ctz (local.get $all))))
        (local.set $all (i32.and (local.get $all) (i32.sub (local.get $all) (i32.const 1))))
        (i32.store16 offset=2 (local.get $out) (i32.add (local.get $at) (i32.ctz (local.get $all))))
        (local.set $all (i32.and (local.get $all) (i32.sub (local.get $all) (i32.const 1))))
        (i32.store16 offset=4 (local.get $out) (i32.add (local.get $at) (i32.ctz (local.get $all))))
        (local.set $all (i32.and (local.get $all) (i32.sub (local.get $all) (i32.const 1))))
        (i32.store16 offset=6 (local.get $out) (i32.add (local.get $at) (i32.ctz (local.get $all))))
        (local.set $all (i32.and (local.get $all) (i32.sub (local.get $all) (i32.const 1))))
        (i32.store16 offset=8 (local.get $out) (i32.add (local.get $at) (i32.ctz (local.get $all))))
        (local.set $all (i32.and (local.get $all) (i32.sub (local.get $all) (i32.const 1))))
        (i32.store16 offset=10 (local.get $out) (i32.add (local.get $at) (i32.ctz (local.get $all))))
        (local.set $all (i32.and (local.get $all) (i32.sub (local.get $all) (i32.const 1))))
        (i32.store16 offset=12 (local.get $out) (i32.add (local.get $at) (i32.ctz (local.get $all))))
        (local.set $all (i32.and (local.get $all) (i32.sub (local.get $all) (i32.const 1))))
        (i32.store16 offset=14 (local.get $out) (i32.add (local.get $at) (i32.ctz (local.get $all))))
        (local.set $all (i32.and (local.get $all) (i32.sub (local.get $all) (i32.const 1))))
        (local.set $out (i32.add (local.get $out) (i32.const 16)))
        (br_if $eights (local.get $all)))

      (local.set $at (i32.add (local.get $at) (i32.const 32)))
      (br_if $chunks (i32.lt_u (local.get $at) (local.get $length))))))
