// A Yosys techmap. A cover is reachable exactly if the assertion of its negation can fail.
module \$cover (
    input A,
    input EN
);
  \$assert _TECHMAP_REPLACE_ (
      .A (!A),
      .EN(EN)
  );
endmodule
