export declare class Routes {}
