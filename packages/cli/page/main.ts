// The script of the report. Each part fills its place in report.html, and follows the selection.
import { showBeanList } from './bean-list.js';
import { showDetails } from './details/details.js';
import { showGraph } from './graph/graph-view.js';
import { showHeader } from './header.js';
import { showTimeline } from './timeline.js';

showHeader();
showDetails();
showTimeline();
const highlight = showGraph();
showBeanList(highlight);
