global using System.CommandLine;
global using BidOrleans.Evaluation;
global using BidOrleans.Learning;
