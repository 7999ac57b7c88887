global using System.Runtime.Intrinsics;
global using BidOrleans.Learning.Auto.Features;
global using BidOrleans.Learning.Auto.Landscapes;
global using BidOrleans.Learning.Auto.Prices;
global using BidOrleans.Learning.Auto.Records;
global using BidOrleans.Learning.Auto.Regressions;
global using BidOrleans.Learning.Auto.Serving;
global using BidOrleans.Learning.Auto.Training;
