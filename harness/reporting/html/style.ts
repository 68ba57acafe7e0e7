import { LOOKS } from "./statuses.js";

const STATUS_COLOURS = Object.entries(LOOKS).map(
  ([status, { ink, tint }]) => `.${status}{--ink:${ink};--tint:${tint}}`,
);

export const STYLE = `
${STATUS_COLOURS.join("")}
.conformant{--ink:#1c6b45;--tint:#edf7f1}.nonconformant{--ink:#b3261e;--tint:#fdf1f0}.incomplete{--ink:#643fa0;--tint:#f5f1fb}
*{box-sizing:border-box;print-color-adjust:exact;-webkit-print-color-adjust:exact}
html{font:14px/1.45 -apple-system,"Segoe UI",Roboto,"Helvetica Neue",Arial,sans-serif;color:#1f2933;background:#eceff3}
body{margin:0}
main{max-width:68rem;margin:1.7rem auto;padding:2.8rem 3.4rem;background:#fff;border-top:.45rem solid #16324f;box-shadow:0 1px 4px #0002}
h1,h2,h3,h4,p,dl,dd,pre{margin:0}
h1,h3,h4,p,dd,li,td,pre{overflow-wrap:anywhere}
h1{font-size:2.1rem;line-height:1.2;color:#16324f}
h2{margin:2.3rem 0 .8rem;padding-bottom:.35rem;border-bottom:2px solid #16324f;font-size:1.25rem;color:#16324f}
h3{font-size:1.05rem}
section>h3{margin:1.4rem 0 .4rem}
section>p{margin:.5rem 0}
a{color:#1d5c96;text-decoration:none}a:hover{text-decoration:underline}
code,pre{font:.84rem/1.4 ui-monospace,Menlo,Consolas,"Liberation Mono",monospace}
small,.quiet{color:#5c6875}small{display:block;font-size:.86rem}
.kicker{margin-bottom:.3rem;font-size:.86rem;font-weight:700;letter-spacing:.12em;text-transform:uppercase;color:#5c6875}
.subtitle{margin-top:.2rem;font-size:1.1rem;color:#5c6875}
.verdict{display:flex;gap:1.6rem;align-items:center;margin:1.4rem 0;padding:1.1rem 1.4rem;border:1px solid var(--ink);border-left-width:.45rem;background:var(--tint)}
.verdict>strong{flex:none;font-size:1.55rem;line-height:1.2;color:var(--ink)}
.verdict>strong small{font-weight:600;color:inherit}
.verdict p+p{margin-top:.3rem}
.about{display:grid;grid-template-columns:repeat(3,1fr);gap:.7rem 1.6rem}
.about dt,thead th,.label,.exchange h4{font-size:.76rem;font-weight:700;letter-spacing:.06em;text-transform:uppercase;color:#5c6875}
.notice{margin-top:1.3rem;padding:.65rem 1rem;background:#f4f6f8;font-size:.92rem}
.tiles{display:flex;gap:.6rem;margin:1rem 0}
.tiles div{flex:1;padding:.5rem .7rem;border:1px solid #d5dbe2;white-space:nowrap}
.tiles b{display:block;font-size:1.55rem;line-height:1.25;color:var(--ink)}
.tiles .none b{color:#7b8794;font-weight:400}
.tiles svg{width:.9rem;height:.9rem;margin-right:.4rem;vertical-align:-.1rem}
table{width:100%;border-collapse:collapse}
th,td{padding:.42rem .8rem .42rem 0;border-bottom:1px solid #e1e6eb;text-align:left;vertical-align:top}
thead th{border-bottom-color:#9aa5b1;vertical-align:bottom}
.fixed{table-layout:fixed}
.n{padding-right:0;padding-left:.8rem;text-align:right;white-space:nowrap;font-variant-numeric:tabular-nums}
.chart td,.chart tbody th{padding-block:.3rem;vertical-align:middle;font-weight:400}
.chart .bar{width:34%}.bar svg{display:block;width:100%;height:1.15rem;overflow:visible}
.chart thead .n{width:4.4rem;padding-left:.2rem;font-size:.68rem;letter-spacing:.02em}
.chart .hit{font-weight:700;color:var(--ink)}.chart .none{color:#9aa5b1}
.badge{font-weight:700;font-size:.92rem;white-space:nowrap;color:var(--ink)}
.badge i{display:inline-block;width:1.25rem;margin-right:.4rem;border-radius:50%;background:var(--tint);font:700 .76rem/1.25rem Arial,sans-serif;text-align:center}
.badge.failed i{background:var(--ink);color:#fff}
article{margin:1.1rem 0;padding:.1rem 0 .1rem 1.1rem;border-left:3px solid var(--ink)}
article header,.cause>p{display:grid;grid-template-columns:6rem 1fr auto;gap:.6rem;align-items:baseline}
.cause{margin-top:.7rem}.cause>p{font-weight:600}
.facts{display:grid;grid-template-columns:6rem 1fr;gap:.1rem .6rem;margin:.3rem 0;font-size:.92rem}
.facts dt{color:#5c6875}
.exchange{display:grid;grid-template-columns:1fr 1fr;gap:.6rem;margin-top:.7rem}
pre{padding:.5rem .7rem;background:#f4f6f8;white-space:pre-wrap;font-size:.76rem}
.exchange div{display:grid;grid-template-rows:auto 1fr;min-width:0}
.register{font-size:.92rem}.register code{font-size:.76rem;color:#5c6875}
tr:target,article:target{background:#fff8e1}
ul{margin:.4rem 0;padding-left:1.2rem}
footer{margin-top:2.4rem;padding-top:.7rem;border-top:1px solid #d5dbe2;font-size:.86rem;color:#5c6875}
@media screen and (max-width:760px){
  main{margin:0;padding:1.2rem}.about,.exchange{grid-template-columns:1fr}.tiles,.verdict{flex-wrap:wrap;row-gap:.6rem}
  section{overflow-x:auto}.fixed,.chart{min-width:42rem}
}
@page{size:A4;margin:16mm 15mm 18mm;@bottom-right{content:"Page " counter(page) " of " counter(pages);font:8pt Arial,sans-serif;color:#5c6875}
@bottom-left{content:"Self-test evidence. Not an official certificate.";font:8pt Arial,sans-serif;color:#5c6875}}
@media print{
  html{font-size:9pt;background:none}
  main{max-width:none;margin:0;padding:1.4rem 1px 0;box-shadow:none}
  h2,h3,article header,section>p{break-after:avoid}
  tr,.cause,.verdict,.tiles,article header,.whole{break-inside:avoid}
  a{color:inherit}
  .chart td,.chart tbody th{padding-block:.14rem}.bar svg{height:1rem}.chart thead .n{width:3.9rem}.chart .bar{width:30%}
  
  .register{font-size:.86rem;line-height:1.3}.register td{padding-block:.28rem}.register .badge{font-size:.82rem}
}`;

export const MATRIX_STYLE = `
main{max-width:80rem}main:has(.many){max-width:none;width:fit-content}
.matrix{border-collapse:separate;border-spacing:0;font-size:.92rem}
.matrix thead th{position:sticky;top:0;z-index:2;background:#fff}
.matrix thead th+th{padding:.5rem 0;text-align:center;text-transform:none;letter-spacing:0;font-size:.86rem}
.matrix thead a{display:inline-block;max-height:12rem;overflow:hidden;text-overflow:ellipsis;white-space:nowrap;writing-mode:vertical-rl;rotate:180deg}
.matrix.few thead a{writing-mode:initial;rotate:none;white-space:normal;overflow-wrap:anywhere;padding:0 .3rem}
.matrix.few td{width:6.4rem}
.matrix tbody th{position:sticky;left:0;min-width:24rem;max-width:40rem;padding-block:.3rem;background:#fff;font-weight:400}
.matrix .service th{padding:.35rem .6rem;background:#eef2f6;font-weight:700;color:#16324f}
.matrix td{width:2rem;min-width:2rem;padding:0;border-left:1px solid #e1e6eb;text-align:center;vertical-align:middle;font-weight:700;color:var(--ink);background:var(--tint)}
.matrix td.passed{background:#f1f9f4}.matrix td.failed{background:var(--ink);color:#fff}
.matrix td a{display:block;padding:.5rem 0;color:inherit}
.matrix code{font-size:.76rem}
.legend{display:flex;flex-wrap:wrap;gap:.4rem 1.4rem}
.chart,.notice{max-width:72rem}.chart .bar{width:22%}.remark{max-width:18rem}
@page{size:A4 landscape}
@media print{main,main:has(.many){max-width:none;width:auto}.matrix thead th,.matrix tbody th{position:static}.matrix td{min-width:1rem}}`;
